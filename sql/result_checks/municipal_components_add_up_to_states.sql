WITH summed AS (
    SELECT state_of(municipality_code) AS state_code, year,
        sum(births) AS births, sum(deaths) AS deaths, sum(net_migration) AS net_migration
    FROM result_municipality_components GROUP BY ALL
)
SELECT state_code, year
FROM summed ANTI JOIN result_state_components
USING (state_code, year, births, deaths, net_migration);
