-- Slips of typing that would lose a change, apply it twice, or create a place in the wrong state.
SELECT file, sheet, row, 'effective_date' AS "column", effective_date::VARCHAR AS value,
    'ancient_change' AS fault, NULL AS other
FROM best_boundary_changes
WHERE year(effective_date) < 1872
UNION ALL
SELECT again.file, again.sheet, again.row, 'effective_date', again.effective_date::VARCHAR,
    'repeated_change', first.file || ', ' || first.effective_date
FROM best_boundary_changes AS again JOIN best_boundary_changes AS first USING (from_code, to_code)
WHERE again.effective_date - first.effective_date BETWEEN 1 AND 365
    AND again.sha256 != first.sha256
    AND (again.population = first.population OR again.share = first.share)
UNION ALL
SELECT file, sheet, row, 'to_code', to_code::VARCHAR, 'created_elsewhere', NULL
FROM best_boundary_changes
WHERE to_name NOTNULL AND NOT wins
    AND state_of(to_code) IN (SELECT state_code FROM best_census_counts)
    AND to_code NOT IN (SELECT code FROM figures)
QUALIFY NOT bool_or(state_of(from_code) = state_of(to_code)) OVER (PARTITION BY to_code);
