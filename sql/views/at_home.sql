-- One row, or an error if this warehouse is not where the published runs' views were made.
CREATE OR REPLACE VIEW main.at_home AS
FROM (SELECT bool_or(path = main.home()) AS is_home FROM duckdb_databases())
WHERE CASE WHEN is_home THEN true ELSE error(main.moved()) END;
