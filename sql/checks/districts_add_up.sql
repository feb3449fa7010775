-- Districts add up to their municipality, on their own census's map.
WITH districts AS (
    FROM on_file('district_counts')
    QUALIFY precedence = max(precedence) OVER (PARTITION BY district_code, year)
), summed AS (
    SELECT municipality_of(district_code) AS municipality_code, year, sum(population) AS population,
        arg_min((file, sheet, row), (-precedence, row)) AS place
    FROM districts
    GROUP BY ALL
), counted AS (
    -- Where files disagree on a municipality, its districts may follow any of them.
    SELECT municipality_code, year, list(population ORDER BY precedence DESC) AS populations,
        arg_max(file, precedence) AS file
    FROM on_file('census_counts')
    WHERE boundary_year = year
    GROUP BY ALL
)
SELECT place[1] AS file, place[2] AS sheet, place[3] AS row, 'population' AS "column",
    NULL AS value,
    CASE WHEN populations IS NULL THEN 'uncounted_municipality' ELSE 'district_sum' END AS fault,
    municipality_code AS code, year, summed.population::BIGINT AS summed,
    counted.file AS other_file, populations[1] AS counted
FROM summed
LEFT JOIN counted USING (municipality_code, year)
WHERE NOT list_contains(populations, summed.population)
    OR populations IS NULL AND (state_of(municipality_code), year) IN (
        SELECT (state_of(municipality_code), year) FROM counted
    );
