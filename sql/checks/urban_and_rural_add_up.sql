-- Urban and rural people add up to the total, and one never comes without the other.
WITH counts AS (
    SELECT file, sheet, row, population, urban, rural FROM on_file('census_counts')
    UNION ALL
    SELECT file, sheet, row, population, urban, rural FROM on_file('district_counts')
)
SELECT file, sheet, row, 'population' AS "column", population::VARCHAR AS value,
    'uneven_split' AS fault, urban, rural
FROM counts
WHERE coalesce(urban, rural) IS NOT NULL AND urban + rural IS DISTINCT FROM population;
