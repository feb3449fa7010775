-- Municipalities add up to their state, states to their region, and regions to Brazil.
WITH parts AS (
    SELECT 'state' AS level, state_code AS code, year, sum(population) AS summed
    FROM result_municipalities GROUP BY ALL
    UNION ALL
    SELECT 'region', region_of(state_code), year, sum(population) FROM result_states GROUP BY ALL
    UNION ALL
    SELECT 'Brazil', 0, year, sum(population) FROM result_regions GROUP BY ALL
), wholes AS (
    SELECT 'state' AS level, state_code AS code, year, population FROM result_states
    UNION ALL
    SELECT 'region', region_code, year, population FROM result_regions
    UNION ALL
    SELECT 'Brazil', 0, year, population FROM result_brazil
)
SELECT level, code, year, population, summed::BIGINT AS summed
FROM parts FULL JOIN wholes USING (level, code, year)
WHERE summed IS DISTINCT FROM population;
