-- One row, or an error if this warehouse is not where the published runs' views were made.
-- A view cannot tell which of several attached warehouses it is in, so it may then be a copy's.
CREATE OR REPLACE VIEW main.at_home AS
SELECT
    (SELECT count(*) = 1 FROM duckdb_views() WHERE view_name = 'at_home') AS is_alone,
    (
        SELECT bool_or(contains(content, main.latest_run()))
        FROM read_text(main.out_pattern() || 'latest/manifest.json')
    ) AS knows_latest
FROM (SELECT bool_or(path = main.home()) AS is_home FROM duckdb_databases())
WHERE CASE WHEN is_home THEN true ELSE error(main.moved()) END;
