-- Slips of typing that would lose a change, or create a place in the wrong state.
SELECT file, sheet, row, 'effective_date' AS "column", effective_date::VARCHAR AS value,
    'ancient_change' AS fault
FROM best_boundary_changes
WHERE year(effective_date) < 1872
UNION ALL
SELECT file, sheet, row, 'to_code', to_code::VARCHAR, 'created_elsewhere'
FROM best_boundary_changes
WHERE to_name NOTNULL AND NOT wins
    AND state_of(to_code) IN (SELECT state_code FROM best_census_counts)
    AND to_code NOT IN (SELECT code FROM figures)
QUALIFY NOT bool_or(state_of(from_code) = state_of(to_code)) OVER (PARTITION BY to_code);
