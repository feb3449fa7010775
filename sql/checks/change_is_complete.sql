-- A boundary change joins two municipalities, and says in one way how many people moved.
SELECT file, sheet, row, NULL AS "column", NULL AS value,
    CASE WHEN from_code = to_code THEN 'same_ends' ELSE 'unsized_change' END AS fault
FROM on_file('boundary_changes')
WHERE from_code = to_code
    OR (share IS NULL) = (population IS NULL)
    OR (population IS NOT NULL AND census_year IS NULL);
