-- A municipality on a map is in every census on that map and on each later map of its state,
-- unless a change took (nearly) all its people.
WITH maps AS (
    SELECT state_code, year, boundary_year, mode(file ORDER BY file) AS file
    FROM best_census_counts
    GROUP BY ALL
), first_seen AS (
    SELECT municipality_code, state_code, min(boundary_year) AS since
    FROM best_census_counts
    GROUP BY ALL
), merged AS (
    -- People moved are held against the origin's smallest count in their census, if it has one.
    SELECT from_code, effective_date
    FROM best_boundary_changes AS change
    LEFT JOIN (
        SELECT municipality_code AS from_code, year AS census_year, min(population) AS counted
        FROM best_census_counts GROUP BY ALL
    ) USING (from_code, census_year)
    GROUP BY ALL
    HAVING sum(coalesce(share, population / nullif(counted, 0), 1)) > 0.9
)
SELECT maps.file, NULL AS sheet, NULL AS row, 'municipality_code' AS "column", NULL AS value,
    'vanished' AS fault, year, boundary_year, count(*) AS count,
    array_to_string(list(municipality_code ORDER BY municipality_code)[:5], ', ')
        || CASE WHEN count(*) > 5 THEN ', …' ELSE '' END AS codes
FROM maps
JOIN first_seen ON first_seen.state_code = maps.state_code AND since <= boundary_year
ANTI JOIN best_census_counts USING (municipality_code, year, boundary_year)
WHERE NOT EXISTS (
    FROM merged WHERE from_code = municipality_code AND year(effective_date) <= boundary_year
)
GROUP BY maps.file, year, boundary_year;
