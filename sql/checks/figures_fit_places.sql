-- A population is of the size that IBGE gives the place in the nearest year. Thousands, and
-- women or the old alone, are not. Before 1991 the frontier grew too fast to tell.
WITH compared AS (
    SELECT mine.file, mine.sheet, mine.row, code, mine.year, mine.population, arg_min(
        {file: ibge.file, year: ibge.year, population: ibge.population},
        (abs(mine.year - ibge.year), abs(mine.boundary_year - ibge.boundary_year), ibge.file)
    ) AS ibge
    FROM figures AS mine
    JOIN figures AS ibge USING (code)
    WHERE NOT ibge.own AND NOT mine.wins AND ibge.precedence < mine.precedence
        AND ibge.population > 0 AND least(mine.year, ibge.year) >= 1991
        AND abs(mine.year - ibge.year) <= 12 * mine.own::INT
    GROUP BY mine.file, mine.sheet, mine.row, code, mine.year, mine.boundary_year, mine.population
), sized AS (
    SELECT *, ln(greatest(population, 1) / ibge.population) AS excess FROM compared
), judged AS (
    SELECT *, count(*) OVER years > 5 AND abs(median(excess) OVER years)
        > 0.2 + 0.025 * max(abs(year - ibge.year)) OVER years AS all_are_off
    FROM sized WINDOW years AS (PARTITION BY file, year)
)
SELECT file, sheet, row, 'population' AS "column", population::VARCHAR AS value,
    CASE WHEN all_are_off THEN 'other_sizes' ELSE 'other_size' END AS fault,
    code, ibge.file AS other_file, ibge.year AS year, ibge.population AS counted,
    parse_filename(file) AS name
FROM judged
QUALIFY CASE WHEN all_are_off THEN row = min(row) OVER (PARTITION BY file, judged.year)
    ELSE abs(excess) > ln(20) + 0.25 * abs(judged.year - ibge.year) END;
