-- On one day, an origin gives no more people than it has.
WITH counted AS (
    -- A count on a map that already holds the change is without the people moved.
    SELECT municipality_code AS from_code, year AS census_year, boundary_year, population
    FROM best_census_counts
), sized AS (
    SELECT change.*, (
        SELECT arg_max(counted.population, boundary_year) FROM counted
        WHERE counted.from_code = change.from_code AND counted.census_year = change.census_year
            AND map_date(boundary_year) < change.effective_date
    ) + (
        SELECT CASE WHEN count(share) = 0 THEN coalesce(sum(earlier.population), 0) END
        FROM best_boundary_changes AS earlier
        WHERE earlier.to_code = change.from_code AND earlier.effective_date < change.effective_date
    ) AS available
    FROM best_boundary_changes AS change
)
SELECT file, sheet, row, CASE WHEN share IS NULL THEN 'population' ELSE 'share' END AS "column",
    coalesce(population::VARCHAR, share::VARCHAR) AS value,
    CASE WHEN available IS NULL THEN 'over_share' ELSE 'over_count' END AS fault,
    effective_date, from_code, available::BIGINT AS available, census_year
FROM sized
QUALIFY sum(coalesce(share, population / greatest(available, 1e-9) * sign(available + 1)))
    OVER (PARTITION BY effective_date, from_code) > 1 + 1e-9;
