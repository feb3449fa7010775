-- A published table's views. tasks/publish/views.py fills in its name, and defines the macros anew
-- after each run, so that the views themselves can stay.

CREATE OR REPLACE VIEW latest.{name} AS
SELECT rows.* FROM read_parquet(main.out_pattern() || 'latest/{name}.parquet') AS rows, main.at_home
WHERE CASE WHEN is_alone OR knows_latest THEN true ELSE error(main.moved()) END;

CREATE OR REPLACE VIEW runs.{name} AS
SELECT parse_path(filename)[-2] AS run_id, rows.* EXCLUDE (filename)
FROM read_parquet(main.out_pattern() || 'runs/*/{name}.parquet', filename = true, union_by_name = true) AS rows,
    main.at_home
WHERE is_alone OR list_contains(main.run_ids(), run_id);
