SELECT municipality_code, year
FROM (
    SELECT municipality_code, year, sum(population) AS summed
    FROM result_municipality_age_sex GROUP BY ALL
) LEFT JOIN result_municipalities USING (municipality_code, year)
WHERE summed IS DISTINCT FROM population;
