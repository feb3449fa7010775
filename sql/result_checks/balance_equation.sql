-- A state changes by its births, less its deaths, plus its net migration.
SELECT now.state_code, now.year
FROM result_states AS now
JOIN result_state_components USING (state_code, year)
JOIN result_states AS before ON before.state_code = now.state_code AND before.year = now.year - 1
WHERE now.population <> before.population + births - deaths + net_migration;
