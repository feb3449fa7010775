-- A transfer's origin was counted by a census, or created by an earlier change.
SELECT file, sheet, row, 'from_code' AS "column", from_code::VARCHAR AS value,
    'unknown_origin' AS fault
FROM best_boundary_changes AS change
WHERE from_code NOT IN (SELECT municipality_code FROM best_census_counts)
    AND NOT EXISTS (
        FROM best_boundary_changes AS earlier
        WHERE earlier.to_code = change.from_code AND earlier.effective_date < change.effective_date
    )
    -- A folder may hold the counts of some states only.
    AND EXISTS (
        FROM best_census_counts WHERE state_code IN (state_of(from_code), state_of(to_code))
    );
