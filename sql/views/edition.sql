-- What an edition may see. This is the only place that decides it.
-- Each view is an input table's name after `edition_`.

CREATE OR REPLACE TEMP MACRO edition() AS getvariable('edition')::BIGINT;

-- The censuses before the edition's year, on the maps not later than it.
CREATE OR REPLACE TEMP VIEW edition_census_counts AS
FROM ranked_census_counts WHERE year < edition() AND boundary_year <= edition();

CREATE OR REPLACE TEMP VIEW edition_district_counts AS
FROM on_file('district_counts') WHERE year < edition();

-- Files differ in their age groups, so one file gives all the ages of a place.
CREATE OR REPLACE TEMP VIEW known_age_sums AS
SELECT municipality_code, year, boundary_year, sha256, file, file_order, own, min(row) AS row,
    sum(population)::BIGINT AS population,
    dense_rank() OVER (PARTITION BY state_of(municipality_code) ORDER BY year DESC) AS from_last
FROM on_file('municipal_ages')
WHERE year < edition() AND boundary_year <= edition()
GROUP BY municipality_code, year, boundary_year, sha256, file, file_order, own, precedence
QUALIFY row_number() OVER (
    PARTITION BY municipality_code, year ORDER BY precedence DESC, boundary_year DESC
) = 1;

CREATE OR REPLACE TEMP MACRO ages_of(sums) AS TABLE
WITH chosen AS (
    SELECT municipality_code, year, sha256, boundary_year, file_order FROM query_table(sums)
)
SELECT municipality_code, year, sex::ENUM ('female', 'male') AS sex, age::UTINYINT AS age, population,
    file_order::INT AS file
FROM municipal_ages JOIN chosen USING (municipality_code, year, sha256, boundary_year);

-- Each state's last two censuses by age, and those before them.
CREATE OR REPLACE TEMP VIEW edition_age_sums AS
SELECT * EXCLUDE (from_last) FROM known_age_sums WHERE from_last <= 2;
CREATE OR REPLACE TEMP VIEW older_age_sums AS FROM known_age_sums WHERE from_last > 2;
CREATE OR REPLACE TEMP VIEW edition_municipal_ages AS FROM ages_of('edition_age_sums');
CREATE OR REPLACE TEMP VIEW edition_older_municipal_ages AS FROM ages_of('older_age_sums');

CREATE OR REPLACE TEMP VIEW edition_dwellings AS
FROM on_file('dwellings') WHERE year < edition();

CREATE OR REPLACE TEMP VIEW edition_boundary_changes AS
FROM on_file('boundary_changes') WHERE effective_date <= map_date(edition());

CREATE OR REPLACE TEMP VIEW edition_official_estimates AS
FROM ranked_releases WHERE year < edition();

-- Of several files for a state and year, the earliest that is more than a few corrections.
CREATE OR REPLACE TEMP VIEW edition_first_releases AS
WITH files AS (
    SELECT year, state_of(municipality_code) AS state, precedence, count(*) AS places
    FROM edition_official_estimates GROUP BY ALL
), firsts AS (
    SELECT year, state, min(precedence) FILTER (is_whole) AS precedence
    FROM (SELECT *, places > 0.5 * max(places) OVER (PARTITION BY year, state) AS is_whole FROM files)
    GROUP BY ALL HAVING count(*) > 1
)
SELECT release.* FROM edition_official_estimates AS release
JOIN firsts USING (year, precedence) WHERE state = state_of(municipality_code);

CREATE OR REPLACE TEMP VIEW edition_indicators AS
FROM on_file('indicators') WHERE year < edition();

CREATE OR REPLACE TEMP VIEW edition_urban_rural_series AS
FROM on_file('urban_rural_series') WHERE year < edition();

CREATE OR REPLACE TEMP VIEW edition_size_classes AS
FROM on_file('size_classes') QUALIFY precedence = max(precedence) OVER ();

CREATE OR REPLACE TEMP TABLE edition_revision AS
SELECT revision_used(list(DISTINCT revision), edition()) AS revision FROM known_revisions;

CREATE OR REPLACE TEMP MACRO of_revision(input_table) AS TABLE
FROM on_file(input_table) WHERE revision IS NULL OR revision = (FROM edition_revision);

CREATE OR REPLACE TEMP VIEW edition_projected_totals AS FROM of_revision('projected_totals');
CREATE OR REPLACE TEMP VIEW edition_age_sex_populations AS FROM of_revision('age_sex_populations');
CREATE OR REPLACE TEMP VIEW edition_mortality AS FROM of_revision('mortality');
CREATE OR REPLACE TEMP VIEW edition_fertility AS FROM of_revision('fertility');
CREATE OR REPLACE TEMP VIEW edition_migration AS FROM of_revision('migration');
CREATE OR REPLACE TEMP VIEW edition_projection_indicators AS
FROM of_revision('projection_indicators');

-- The rest enters no estimate: it names, draws, or is compared after the fact.

-- The newest spelling that the edition knows, IBGE's before a plain table's; or else a later
-- census's. Releases are slow to take up a new name, so a register outranks those up to the year
-- after its own. An undated one outranks them all.
CREATE OR REPLACE TEMP VIEW edition_names AS
SELECT municipality_code, arg_max(
    municipality_name, (
        known_in <= edition(), authority = 3, authority > 0,
        if(authority = 2, if(known_in = 0, 9999, known_in + 2), known_in),
        authority, precedence, municipality_name
    )
) AS municipality_name
FROM spellings
WHERE municipality_name IS NOT NULL AND (known_in <= edition() OR NOT is_later_hidden)
GROUP BY municipality_code
ORDER BY municipality_code;

CREATE OR REPLACE TEMP VIEW edition_district_register AS
FROM on_file('district_register') WHERE year <= edition();

CREATE OR REPLACE TEMP VIEW edition_areas AS
FROM on_file('areas') WHERE year <= edition();

-- A place that the newest list of metropolitan areas lacks has left them.
CREATE OR REPLACE TEMP VIEW edition_municipal_regions AS
FROM on_file('municipal_regions') WHERE coalesce(year, 0) <= edition()
QUALIFY rank() OVER (
    PARTITION BY level, if(level = 'metropolitan_area', 0, municipality_code)
    ORDER BY own DESC, coalesce(year, edition()) DESC, year
) = 1;

CREATE OR REPLACE TEMP VIEW edition_meshes AS FROM on_file('meshes');

CREATE OR REPLACE TEMP VIEW edition_court_populations AS
FROM on_file('court_populations') WHERE year <= edition();

-- An edition sets the coefficients of the next year.
CREATE OR REPLACE TEMP VIEW edition_fpm_coefficients AS
FROM on_file('fpm_coefficients') WHERE year <= edition() + 1;

CREATE OR REPLACE TEMP VIEW edition_own_release AS
FROM ranked_releases WHERE year = edition();

CREATE OR REPLACE TEMP VIEW edition_ibges_figures AS
FROM ibges_figures WHERE year <= edition() - counted::INT AND boundary_year <= edition();

-- The user's rows that rank as a figure that IBGE has replaced.
CREATE OR REPLACE TEMP VIEW edition_superseded AS
SELECT code AS municipality_code, counted AS is_census, year, boundary_year, file, row,
    population::DOUBLE AS value
FROM superseded WHERE own AND year <= edition();

-- The review looks among these for a mistyped date.
CREATE OR REPLACE TEMP VIEW edition_later_changes AS
FROM on_file('boundary_changes') WHERE effective_date > map_date(edition());

-- IBGE's counts that no estimate uses: a census of the edition's own year, and the Contagens. Where
-- no file of IBGE's has a state's Contagem, a plain table of most of its places stands in.
CREATE OR REPLACE TEMP VIEW edition_other_counts AS
WITH states AS (
    SELECT state_code, count(DISTINCT municipality_code) AS places FROM best_census_counts GROUP BY ALL
), contagens AS (
    FROM on_file('intercensal_counts') JOIN states ON state_code = state_of(municipality_code)
    WHERE year <= edition()
    QUALIFY NOT own OR bool_and(own) OVER (PARTITION BY year, state_code)
        AND count(*) OVER (PARTITION BY sha256, year, state_code) > places / 2
)
SELECT municipality_code, year, population, file, 'count' AS kind,
    own AND sha256 IN (SELECT sha256 FROM official_estimates) AS in_plain_series
FROM contagens
QUALIFY precedence = max(precedence) OVER (PARTITION BY municipality_code, year)
UNION ALL
SELECT municipality_code, year, ibge_population, ibge_file, 'census', false
FROM ibges_figures WHERE counted AND year = edition() AND boundary_year = year;
