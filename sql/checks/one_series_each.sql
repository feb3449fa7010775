-- Files that all pass for IBGE's agree in most figures, and a table that corrects a projection
-- leaves most of it. The review judges the user's municipal figures.
WITH published AS (
    FROM figures WHERE NOT own
), compared AS (
    -- A figure that agrees with any of the other files, on any map, contradicts none.
    SELECT later.file, counted, year, later.boundary_year, code,
        bool_and(abs(later.population - ibge.population) > ibge.population / 1000) AS differs,
        arg_max(ibge.file, ibge.precedence) AS other_file
    FROM published AS later
    JOIN published AS ibge USING (counted, year, code)
    WHERE ibge.precedence < later.precedence AND NOT later.wins
    GROUP BY ALL
), by_state AS (
    SELECT file, counted, year, boundary_year, state_of(code) AS state, count_if(differs) AS differing,
        mode(other_file) AS other_file
    FROM compared GROUP BY ALL
), places AS (
    SELECT counted, year, state_of(code) AS state, count(DISTINCT code) AS places
    FROM published GROUP BY ALL
), municipal AS (
    SELECT file, max(other_file) AS other_file, year, sum(differing) AS count, sum(places) AS total
    FROM by_state JOIN places USING (counted, year, state)
    GROUP BY file, counted, year, boundary_year
    -- A restatement on another map changes many counts, but not most.
    HAVING sum(differing) > greatest(5, sum(places) / 2)
), projected AS (
    SELECT file, own, wins, revision, state_code, year, NULL AS sex, NULL AS age, population
    FROM on_file('projected_totals')
    UNION ALL
    SELECT file, own, wins, revision, state_code, year, sex, age, population
    FROM on_file('age_sex_populations') WHERE EXISTS (FROM on_file('age_sex_populations') WHERE own)
), revised AS (
    SELECT mine.file, max(ibge.file) AS other_file, revision AS year, count(*) AS total,
        count_if(abs(mine.population - ibge.population) > 1 + ibge.population / 1000) AS count
    FROM projected AS mine
    JOIN projected AS ibge USING (revision, state_code, year)
    WHERE mine.own AND NOT mine.wins AND NOT ibge.own
        AND mine.sex IS NOT DISTINCT FROM ibge.sex AND mine.age IS NOT DISTINCT FROM ibge.age
    GROUP BY mine.file, revision
    HAVING count > total / 2 AND count(DISTINCT state_code) > len(getvariable('state_codes')) / 2
)
SELECT file, NULL AS sheet, NULL AS row, 'population' AS "column", NULL AS value,
    'wholesale' AS fault, other_file, year, count::BIGINT AS count, total::BIGINT AS total,
    parse_filename(file) AS name
FROM (FROM municipal UNION ALL BY NAME FROM revised);
