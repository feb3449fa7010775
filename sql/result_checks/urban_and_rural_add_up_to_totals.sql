SELECT code, year
FROM (
    SELECT municipality_code AS code, year, population, urban, rural FROM result_municipalities
    UNION ALL
    SELECT district_code, year, population, urban, rural FROM result_districts
)
WHERE coalesce(urban, rural) IS NOT NULL AND urban + rural IS DISTINCT FROM population;
