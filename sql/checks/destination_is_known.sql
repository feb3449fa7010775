-- A change creates a municipality only if it is named, so that a mistyped code creates none.
SELECT file, sheet, row, 'to_code' AS "column", to_code::VARCHAR AS value,
    'unknown_destination' AS fault
FROM best_boundary_changes
WHERE from_code IN (SELECT municipality_code FROM best_census_counts)
    AND to_code NOT IN (SELECT municipality_code FROM best_census_counts)
    AND to_code NOT IN (SELECT municipality_code FROM spellings WHERE municipality_name NOTNULL);
