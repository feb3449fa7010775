-- Every municipality's code starts with a state's.
WITH codes AS (
    SELECT file, sheet, row, 'municipality_code' AS "column", municipality_code AS code,
        state_of(code) AS state
    FROM on_file('census_counts')
    UNION ALL
    SELECT file, sheet, row, 'municipality_code', municipality_code, state_of(municipality_code)
    FROM on_file('official_estimates')
    UNION ALL
    SELECT file, sheet, row, 'district_code', district_code, state_of(municipality_of(district_code))
    FROM on_file('district_counts')
    UNION ALL
    SELECT file, sheet, row, 'to_code', to_code, state_of(to_code) FROM on_file('boundary_changes')
)
SELECT DISTINCT file, sheet, row, "column", code::VARCHAR AS value,
    'no_state' AS fault, state
FROM codes
WHERE state NOT IN (SELECT unnest(getvariable('state_codes')));
