-- The counts of 1996 and 2007. A source that has them gets its rows when it is next read.
CREATE TABLE intercensal_counts (
    sha256 VARCHAR NOT NULL, sheet VARCHAR, row BIGINT, own BOOLEAN NOT NULL,
    municipality_code BIGINT NOT NULL,
    year BIGINT NOT NULL,
    municipality_name VARCHAR,
    population BIGINT NOT NULL
);
