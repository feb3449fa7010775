-- The sources that count, and which of two wins where they disagree.
-- Run again whenever the files change: what many queries use is a table, not a view.

-- A release does not state its date, so the file's name gives it: 20241230 or 2024-12-30.
CREATE OR REPLACE TEMP TABLE current_sources AS
WITH dated AS (
    SELECT file, sha256, wins, try_strptime(
        replace(regexp_extract(parse_filename(file), '(?:19|20)\d\d-?\d\d-?\d\d'), '-', ''),
        '%Y%m%d'
    )::DATE AS released, NOT wins AND sha256 IN (
        SELECT sha256 FROM census_counts GROUP BY sha256, year, boundary_year
        HAVING sum(population) = getvariable('first_results_total')
    ) AS superseded
    FROM files
)
SELECT *, row_number() OVER (ORDER BY wins, NOT superseded, released NULLS FIRST, file) AS file_order
FROM dated
-- Two copies of one file count once.
QUALIFY row_number() OVER (PARTITION BY sha256 ORDER BY wins DESC, released DESC NULLS LAST, file) = 1;

-- An input table's rows from those sources. The highest precedence wins: a file whose sidecar
-- says so, then the operator's own table, then the later date in the name (none is earliest), then
-- the later name. The first results of a census lose to all others.
CREATE OR REPLACE TEMP MACRO on_file(input_table) AS TABLE
SELECT input.*, file, file_order, wins, 
    (wins OR own AND NOT superseded)::BIGINT * 1000000000 + file_order AS precedence
FROM query_table(input_table) AS input
JOIN current_sources USING (sha256);

CREATE OR REPLACE TEMP TABLE best_census_counts AS
SELECT *, state_of(municipality_code) AS state_code
FROM on_file('census_counts')
QUALIFY precedence = max(precedence) OVER (PARTITION BY municipality_code, year, boundary_year);

CREATE OR REPLACE TEMP TABLE best_boundary_changes AS
FROM on_file('boundary_changes')
QUALIFY precedence = max(precedence) OVER (PARTITION BY effective_date, from_code, to_code);

-- The municipal populations of every file, each on its own map.
CREATE OR REPLACE TEMP VIEW figures AS
SELECT file, sheet, row, own, wins, precedence, true AS counted, municipality_code AS code, year,
    boundary_year, population
FROM on_file('census_counts')
UNION ALL
SELECT file, sheet, row, own, wins, precedence, false, municipality_code, year, year, population
FROM on_file('official_estimates');

-- Every spelling of every municipality's name, with the year from which an edition may know it.
-- In `authority` the register ranks above IBGE's other files, and they above plain tables.
CREATE OR REPLACE TEMP VIEW spellings AS
SELECT municipality_code, municipality_name, greatest(year + 1, boundary_year) AS known_in,
    false AS is_later_hidden, if(wins, 3, (NOT own)::INT) AS authority, precedence
FROM on_file('census_counts')
UNION ALL
SELECT municipality_code, municipality_name, year + 1, true, if(wins, 3, (NOT own)::INT), precedence
FROM on_file('official_estimates')
UNION ALL
SELECT to_code, to_name, year(effective_date), false, 0, precedence
FROM on_file('boundary_changes')
UNION ALL
SELECT municipality_code, municipality_name, coalesce(year, 0), true, 2, precedence
FROM on_file('municipal_register');

CREATE OR REPLACE TEMP VIEW known_municipalities AS
SELECT DISTINCT municipality_code, municipality_name FROM spellings ORDER BY ALL;

CREATE OR REPLACE TEMP VIEW known_tse_codes AS
SELECT tse_code, arg_max(municipality_code, precedence) AS municipality_code
FROM on_file('tse_codes') GROUP BY ALL ORDER BY ALL;

CREATE OR REPLACE TEMP VIEW known_sizes AS
SELECT code AS municipality_code, year, max(population) AS population
FROM figures GROUP BY ALL ORDER BY ALL;

CREATE OR REPLACE TEMP VIEW known_revisions AS
SELECT revision FROM on_file('projected_totals')
UNION ALL
SELECT revision FROM on_file('age_sex_populations');

CREATE OR REPLACE TEMP VIEW listed_files AS
SELECT file, sha256, description FROM files JOIN sources USING (sha256) ORDER BY file;

CREATE OR REPLACE TEMP VIEW current_notices AS
SELECT file || ': ' || en, file || ': ' || pt
FROM source_notices JOIN current_sources USING (sha256) ORDER BY file, en;
