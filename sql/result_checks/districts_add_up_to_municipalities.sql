-- In a state that has districts, every municipality is the sum of its own.
WITH summed AS (
    SELECT municipality_code, year, sum(population) AS population,
        CASE WHEN count(urban) = count(*) THEN sum(urban) END AS urban
    FROM result_districts GROUP BY ALL
)
SELECT municipality_code, year
FROM summed FULL JOIN result_municipalities AS whole USING (municipality_code, year)
WHERE state_of(municipality_code) IN (SELECT state_of(municipality_code) FROM summed)
    AND (
        summed.population IS DISTINCT FROM whole.population
        -- Under share-of-total, the districts' split has its own level.
        OR summed.urban <> whole.urban AND getvariable('district_method') = 'by-situation'
    );
