-- Each code that a source gives, with each name beside it, where it first does so.
CREATE TABLE source_places (
    sha256 VARCHAR NOT NULL, sheet VARCHAR, row BIGINT, own BOOLEAN NOT NULL,
    input_table VARCHAR NOT NULL,
    code BIGINT NOT NULL,
    name VARCHAR,
    year BIGINT
);

-- Whether the file's sidecar says that it beats the others.
ALTER TABLE files ADD COLUMN wins BOOLEAN DEFAULT false;

-- Work that need not be done again while what it depended on, in `digest`, stays the same.
CREATE TABLE remembered (name VARCHAR NOT NULL, digest VARCHAR NOT NULL, outcome VARCHAR NOT NULL);
