"""Find the estimation tables in a folder, and check them."""

from pathlib import Path

import polars as pl

from povo.schemas.problems import DataError, UsageError
from povo.schemas.tables.rates import CENSUS_AGES, CHILDREN, ESTIMATION_TABLES
from povo.schemas.tables.table import Table
from povo.schemas.text.language import joined
from povo.tasks.rates import TEXTS
from povo.tasks.rates.checks import input_faults
from povo.tasks.rates.inputs import RateInputs, gather
from povo.tasks.rates.publish import FOLDER
from povo.tasks.readers.files import data_files, read_file
from povo.tasks.readers.reading import Reading
from povo.tasks.toolkit.checksum import file_hash
from povo.tasks.toolkit.lists import some
from povo.tasks.toolkit.step import step


@step(TEXTS("step.read"))
def read_inputs(data: Path, out: Path) -> RateInputs:
    """Stop with the faults of all the files at once. Files of other kinds are left alone."""
    results = out.resolve() / FOLDER
    if data.resolve().is_relative_to(results):
        raise UsageError(TEXTS("own_output", data=data))
    paths = {
        path.relative_to(data).as_posix(): path
        for path in data_files(data)
        if results not in path.resolve().parents
    }
    readings: dict[str, list[Reading]] = {}
    faults = []
    for name, path in paths.items():
        try:
            found = read_file(path, name, ESTIMATION_TABLES)
        except DataError as error:
            faults += error.faults
        else:
            readings[name] = [reading for reading in found if reading.table in ESTIMATION_TABLES]
    used = [reading for found in readings.values() for reading in found]
    tables = {table: _rows(table, used) for table in ESTIMATION_TABLES}
    if faults := faults + input_faults(tables):
        raise DataError(faults)
    if tables[CENSUS_AGES].is_empty() and tables[CHILDREN].is_empty():
        raise DataError(TEXTS.fault("input.nothing").at(data))
    sources = {name: file_hash(paths[name]) for name, found in readings.items() if found}
    notices = [
        joined([reading.file, notice], ": ") for reading in used for notice in reading.notices
    ]
    if unused := some(name for name in paths if name not in sources):
        notices.append(TEXTS("not_used", files=unused))
    return gather(tables, sources, notices)


def _rows(table: Table, readings: list[Reading]) -> pl.DataFrame:
    origin = pl.DataFrame(schema={"file": pl.String, "sheet": pl.String, "row": pl.Int64})
    found = [
        reading.rows.with_columns(file=pl.lit(reading.file), sheet=pl.lit(reading.sheet, pl.String))
        for reading in readings
        if reading.table is table
    ]
    return pl.concat([table.empty(), origin, *found], how="diagonal_relaxed")
