-- The tables about territory. schemas/territory.py describes their columns.

CREATE TABLE municipal_register (
    sha256 VARCHAR NOT NULL, sheet VARCHAR, row BIGINT, own BOOLEAN NOT NULL,
    municipality_code BIGINT NOT NULL,
    year BIGINT,
    municipality_name VARCHAR NOT NULL
);

CREATE TABLE district_register (
    sha256 VARCHAR NOT NULL, sheet VARCHAR, row BIGINT, own BOOLEAN NOT NULL,
    district_code BIGINT NOT NULL,
    year BIGINT NOT NULL,
    change VARCHAR,
    district_name VARCHAR NOT NULL
);

CREATE TABLE areas (
    sha256 VARCHAR NOT NULL, sheet VARCHAR, row BIGINT, own BOOLEAN NOT NULL,
    municipality_code BIGINT NOT NULL,
    year BIGINT NOT NULL,
    area DOUBLE NOT NULL
);

CREATE TABLE municipal_regions (
    sha256 VARCHAR NOT NULL, sheet VARCHAR, row BIGINT, own BOOLEAN NOT NULL,
    municipality_code BIGINT NOT NULL,
    level VARCHAR NOT NULL,
    year BIGINT,
    region_code BIGINT NOT NULL,
    region_name VARCHAR
);
