-- A municipality changes by its births, less its deaths, plus its net migration.
SELECT now.municipality_code, now.year
FROM result_municipalities AS now
JOIN result_municipality_components USING (municipality_code, year)
JOIN result_municipalities AS before
    ON before.municipality_code = now.municipality_code AND before.year = now.year - 1
WHERE now.population <> before.population + births - deaths + net_migration;
