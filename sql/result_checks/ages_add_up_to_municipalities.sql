-- In a state that has ages, every municipality is the sum of its own, in every year.
WITH summed AS (
    SELECT municipality_code, year, sum(population) AS summed
    FROM result_municipality_age_sex GROUP BY ALL
)
SELECT municipality_code, year
FROM summed FULL JOIN result_municipalities USING (municipality_code, year)
WHERE state_of(municipality_code) IN (SELECT state_of(municipality_code) FROM summed)
    AND summed IS DISTINCT FROM population;
