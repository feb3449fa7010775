-- More inputs about municipalities. schemas/inputs.py describes their columns.

CREATE TABLE municipal_ages (
    sha256 VARCHAR NOT NULL, sheet VARCHAR, row BIGINT, own BOOLEAN NOT NULL,
    municipality_code BIGINT NOT NULL,
    year BIGINT NOT NULL,
    boundary_year BIGINT NOT NULL,
    sex VARCHAR NOT NULL,
    age BIGINT NOT NULL,
    population BIGINT NOT NULL
);

CREATE TABLE tse_codes (
    sha256 VARCHAR NOT NULL, sheet VARCHAR, row BIGINT, own BOOLEAN NOT NULL,
    tse_code BIGINT NOT NULL,
    municipality_code BIGINT NOT NULL
);

CREATE TABLE fpm_coefficients (
    sha256 VARCHAR NOT NULL, sheet VARCHAR, row BIGINT, own BOOLEAN NOT NULL,
    municipality_code BIGINT NOT NULL,
    year BIGINT NOT NULL,
    tcu_coefficient DOUBLE NOT NULL
);
