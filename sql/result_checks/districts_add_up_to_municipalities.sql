-- From a state's first year with districts on, every municipality is the sum of its own.
WITH summed AS (
    SELECT municipality_code, year, sum(population) AS population,
        CASE WHEN count(urban) = count(*) THEN sum(urban) END AS urban
    FROM result_districts GROUP BY ALL
), starts AS (
    SELECT state_of(municipality_code) AS state_code, min(year) AS first_year FROM summed GROUP BY ALL
)
SELECT municipality_code, year
FROM summed FULL JOIN result_municipalities AS whole USING (municipality_code, year), starts
WHERE starts.state_code = state_of(municipality_code) AND year >= first_year
    AND (
        summed.population IS DISTINCT FROM whole.population
        -- Under share-of-total, the districts' split has its own level.
        OR summed.urban <> whole.urban AND getvariable('district_method') = 'by-situation'
    );
