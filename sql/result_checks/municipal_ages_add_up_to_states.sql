-- The two tables may differ in their groups, so those of each age and over are compared.
CREATE OR REPLACE TEMP MACRO and_over(cells) AS TABLE
SELECT state_code, year, sex, age,
    sum(population) OVER (PARTITION BY state_code, year, sex ORDER BY age DESC) AS people
FROM query_table(cells);

WITH summed AS (
    SELECT state_of(municipality_code) AS state_code, year, sex, age, sum(population) AS population
    FROM result_municipality_age_sex GROUP BY ALL
)
SELECT DISTINCT state_code, year
FROM and_over(summed) AS parts JOIN and_over(result_state_age_sex) AS whole
USING (state_code, year, sex, age)
WHERE parts.people <> whole.people;
