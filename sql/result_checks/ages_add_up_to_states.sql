SELECT state_code, year
FROM (SELECT state_code, year, sum(population) AS summed FROM result_state_age_sex GROUP BY ALL)
JOIN result_states USING (state_code, year)
WHERE summed <> population;
