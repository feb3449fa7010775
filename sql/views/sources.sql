-- The sources that count, and which of two wins where they disagree.
-- Run again whenever the files change: what many queries use is a table, not a view.

-- A release does not state its date, so the file's name gives it: 20241230 or 2024-12-30.
CREATE OR REPLACE TEMP TABLE current_sources AS
WITH dated AS (
    SELECT file, sha256, wins, try_strptime(
        replace(regexp_extract(parse_filename(file), '(?:19|20)\d\d-?\d\d-?\d\d'), '-', ''),
        '%Y%m%d'
    )::DATE AS released
    FROM files
)
SELECT *, row_number() OVER (ORDER BY wins, released NULLS FIRST, file) AS file_order
FROM dated
-- Two copies of one file count once.
QUALIFY row_number() OVER (PARTITION BY sha256 ORDER BY wins DESC, released DESC NULLS LAST, file) = 1;

-- An input table's rows from those sources. The highest precedence wins: a file whose sidecar
-- says so, then the operator's own table, then the later date in the name (none is earliest), then
-- the later name. What IBGE has replaced ranks lower still: see `superseded`.
CREATE OR REPLACE TEMP MACRO on_file(input_table) AS TABLE
SELECT input.*, file, file_order, wins,
    (wins OR own)::BIGINT * 1000000000 + file_order AS precedence
FROM query_table(input_table) AS input
JOIN current_sources USING (sha256);

-- The municipal populations of every file, each on its own map.
CREATE OR REPLACE TEMP VIEW figures AS
SELECT sha256, file, sheet, row, own, wins, precedence, true AS counted, municipality_code AS code,
    year, boundary_year, population
FROM on_file('census_counts')
UNION ALL
SELECT sha256, file, sheet, row, own, wins, precedence, false, municipality_code, year, year,
    population
FROM on_file('official_estimates');

-- Each state's part of a census or a release in each file, and whether it has most of the state.
CREATE OR REPLACE TEMP TABLE issues AS
WITH places AS (
    SELECT state_of(code) AS state, count(DISTINCT code) AS places FROM figures GROUP BY ALL
)
SELECT sha256, own, wins, counted, year, boundary_year, state, sum(population) AS total,
    count(*) > any_value(places) / 2 AS is_whole
FROM figures JOIN places ON state = state_of(code)
GROUP BY ALL;

-- The figures that IBGE has replaced, known by what they are and not by the name of their file.
CREATE OR REPLACE TEMP TABLE superseded AS
WITH first_results AS (
    FROM issues WHERE counted AND list_contains(getvariable('first_results'), total)
), created AS (
    -- The places that a release is the first to have, in a state that is on an earlier map too.
    SELECT code, state_of(code) AS state, min(boundary_year) AS year
    FROM figures GROUP BY code
    HAVING min(boundary_year) = min(year) FILTER (NOT own AND NOT counted)
        AND min(boundary_year) > (SELECT min(boundary_year) FROM issues WHERE state = state_of(code))
), on_earlier_map AS (
    -- A release that lacks one of them is an earlier issue.
    SELECT DISTINCT sha256, year, own FROM issues JOIN created USING (state, year)
    ANTI JOIN (SELECT sha256, year, municipality_code AS code FROM official_estimates)
        USING (sha256, year, code)
    WHERE is_whole AND NOT counted
), replaced AS (
    FROM figures SEMI JOIN first_results AS issue
        ON figures.sha256 = issue.sha256 AND figures.counted AND figures.year = issue.year
        AND figures.boundary_year = issue.boundary_year AND state_of(code) = issue.state
    UNION ALL
    -- Beside IBGE's own earlier issue, the user's copy is told from a correction row by row.
    FROM (FROM figures WHERE NOT counted) SEMI JOIN (
        FROM on_earlier_map QUALIFY NOT own OR bool_and(own) OVER (PARTITION BY year)
    ) USING (sha256, year)
), copied AS (
    -- The user's row that repeats one of those, or any issue of a release, adds nothing to it.
    SELECT mine.* FROM (FROM figures WHERE own) AS mine
    SEMI JOIN (
        FROM figures WHERE NOT own AND NOT counted
        UNION ALL
        FROM replaced WHERE NOT own AND counted
    ) AS ibge
    USING (counted, code, year, boundary_year, population)
)
SELECT sha256, counted, code, year, boundary_year, file, row, own, population,
    bool_or(is_copy) AS is_copy
FROM (SELECT *, false AS is_copy FROM replaced UNION ALL SELECT *, true FROM copied)
WHERE NOT wins
GROUP BY ALL;

-- They rank below all others, in their own order.
CREATE OR REPLACE TEMP MACRO demoted(precedence, is_superseded) AS
precedence - if(is_superseded, 2000000000, 0);

CREATE OR REPLACE TEMP VIEW ranked_census_counts AS
SELECT counts.* REPLACE (demoted(precedence, is_copy NOTNULL) AS precedence)
FROM on_file('census_counts') AS counts
LEFT JOIN (
    SELECT sha256, code AS municipality_code, year, boundary_year, is_copy
    FROM superseded WHERE counted
) USING (sha256, municipality_code, year, boundary_year);

-- Where a cell holds a court's figure and a footnote gives IBGE's, IBGE's is the estimate.
CREATE OR REPLACE TEMP VIEW ranked_releases AS
SELECT cell.* REPLACE (
    coalesce(court.official_population, cell.population) AS population,
    demoted(precedence, is_copy NOTNULL) AS precedence
)
FROM on_file('official_estimates') AS cell
LEFT JOIN court_populations AS court USING (sha256, municipality_code, year)
LEFT JOIN (SELECT sha256, code AS municipality_code, year, is_copy FROM superseded WHERE NOT counted)
    USING (sha256, municipality_code, year)
WHERE is_copy IS NOT true;

-- IBGE's own figure for each place, from its newest issue. Where no file of IBGE's has a state's
-- year, a plain table of the whole state on that year's map `stands_in`.
CREATE OR REPLACE TEMP VIEW ibges_figures AS
WITH ibges AS (
    FROM issues
    QUALIFY NOT own OR is_whole AND boundary_year = year
        AND bool_and(own) OVER (PARTITION BY counted, year, state)
), ranked AS (
    SELECT sha256, true AS counted, municipality_code, year, boundary_year, population, file, own,
        precedence
    FROM ranked_census_counts
    UNION ALL
    SELECT sha256, false, municipality_code, year, year, population, file, own, precedence
    FROM ranked_releases
)
SELECT counted, municipality_code, year, boundary_year,
    arg_max(population, precedence) AS ibge_population, arg_max(file, precedence) AS ibge_file,
    arg_max(own, precedence) AS stands_in
FROM (SELECT *, state_of(municipality_code) AS state FROM ranked)
SEMI JOIN ibges USING (sha256, own, counted, year, boundary_year, state)
GROUP BY ALL;

CREATE OR REPLACE TEMP TABLE best_census_counts AS
SELECT *, state_of(municipality_code) AS state_code
FROM ranked_census_counts
QUALIFY precedence = max(precedence) OVER (PARTITION BY municipality_code, year, boundary_year);

CREATE OR REPLACE TEMP TABLE best_boundary_changes AS
FROM on_file('boundary_changes')
QUALIFY precedence = max(precedence) OVER (PARTITION BY effective_date, from_code, to_code);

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
SELECT file || ': ' || en, file || ': ' || pt, routine
FROM source_notices JOIN current_sources USING (sha256) ORDER BY file, en;
