-- An estimate lies near the census, or the release, that it rests on: within twice or half of it
-- in the census year, and a tenth further with each year after. In IBGE's editions since 2002 a
-- place has had 0.37 to 2.5 times its count, so only a figure that has gone astray is past this.
WITH estimates AS (
    SELECT municipality_code, year,
        -- A scenario may take a place wherever its author likes.
        coalesce(baseline_estimate, estimate) AS estimate,
        later_count AS counted,
        release_population,
        coalesce(release_population, later_count) AS released,
        census,
        2 * pow(1.1, year - census) AS reach
    FROM result_unrounded JOIN result_trends USING (municipality_code),
        (SELECT max(year) AS census FROM result_base_counts)
    WHERE year >= census
)
SELECT municipality_code, census, counted, release_population,
    min(year) AS year, arg_min(estimate, year) AS estimate
FROM estimates
WHERE counted IS NOT NULL AND (
    estimate <= least(counted, released) / reach OR estimate >= greatest(counted, released) * reach
)
GROUP BY ALL ORDER BY ALL;
