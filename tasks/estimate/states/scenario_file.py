"""Read a scenario file and the tables that it names."""

import difflib
from pathlib import Path

import polars as pl
from pydantic import ValidationError
from pydantic_core import ErrorDetails

from povo.schemas.problems import DataError, Fault
from povo.schemas.settings import scenario as models
from povo.schemas.settings.scenario import LIMIT_TABLE, Scenario, ScenarioOptions
from povo.schemas.tables.projection import AGE_SEX_POPULATIONS
from povo.schemas.tables.table import Table
from povo.schemas.text.language import Text, joined
from povo.tasks.estimate.states import TEXTS
from povo.tasks.readers.files import read_file
from povo.tasks.toolkit.toml_file import read_toml, value_fault

_MODELS = (
    ScenarioOptions,
    models.Fertility,
    models.Logistic,
    models.Mortality,
    models.Migration,
    models.Place,
)
_KEYS = sorted({key for model in _MODELS for key in model.model_fields})
_EXAMPLES = {
    "states": '["SP", "MG"]',
    "sex": '"male"',
    "tfr": "{ 2030 = 1.4, 2050 = 1.3 }",
    "tfr_change": "{ 2040 = -0.4 }",
    "e0": "{ 2050 = 80.5 }",
    "internal": "{ 2030 = 25000 }",
    "international": "{ 2030 = 25000 }",
    "add": "{ 2028 = 1200 }",
    "population": "{ 2030 = 25000 }",
    "at_most": "120000",
}


def load_scenario(path: Path) -> Scenario:
    """The checked scenario, or a `DataError` with all its faults."""
    options = _options(path)
    wanted = {block.limit_table: LIMIT_TABLE for block in options.mortality if block.limit_table}
    if options.base_population is not None:
        wanted[options.base_population] = AGE_SEX_POPULATIONS
    tables, faults = {}, []
    for name, table in wanted.items():
        try:
            tables[name] = _table(path, name, table)
        except DataError as error:
            faults += error.faults
    if faults:
        raise DataError(faults)
    files = (path, *(path.parent / name for name in wanted))
    return Scenario(options.name or path.stem, options, files, tables)


def block_source(file: str, key: str, number: int) -> Text:
    return joined([file, TEXTS("scenario_file.block", key=key, number=number)], ", ")


def _options(path: Path) -> ScenarioOptions:
    try:
        return ScenarioOptions.model_validate(read_toml(path, TEXTS("scenario_kind")))
    except ValidationError as error:
        raise DataError(_fault(details, path.name) for details in error.errors()) from error


def _fault(details: ErrorDetails, file: str) -> Fault:
    """Pydantic's error, at the key as the file spells it: `fertility block 1, tfr, 2030`."""
    is_unknown = details["type"] == "extra_forbidden"
    location = details["loc"][:-1] if is_unknown else details["loc"]
    keys = [part for part in location if isinstance(part, str)]
    keys = [key for key in keys if key in _KEYS or key.isdecimal()]
    place = joined([file, *keys], ", ")
    if len(location) > 1 and isinstance(number := location[1], int):
        place = joined([block_source(file, keys[0], number + 1), *keys[1:]], ", ")

    if is_unknown:
        key = str(details["loc"][-1])
        if key not in _KEYS and (guess := difflib.get_close_matches(key, _KEYS, n=1)):
            return TEXTS.fault("scenario_file.misspelt_key", key=key, guess=guess[0]).at(place)
        return TEXTS.fault("scenario_file.unknown_key", key=key).at(place)

    fix = TEXTS("scenario_file.see_docs")
    if shown := next((key for key in keys if key in _EXAMPLES), None):
        fix = TEXTS("scenario_file.example", key=shown, example=_EXAMPLES[shown])
    return value_fault(details, fix, place)


def _table(scenario: Path, name: str, table: Table) -> pl.DataFrame:
    folder = scenario.parent.resolve()
    path = folder if "\0" in name else (folder / name).resolve()
    if not path.is_relative_to(folder):
        raise DataError(TEXTS.fault("scenario_file.outside").at(scenario.name, value=name))
    if not path.is_file():
        raise DataError(TEXTS.fault("scenario_file.no_file").at(scenario.name, value=name))
    found = [reading.rows for reading in read_file(path, name, [table]) if reading.table is table]
    if not found:
        columns = ", ".join(column.name for column in table.columns if not column.nullable)
        raise DataError(TEXTS.fault("scenario_file.other_table", columns=columns).at(name))
    rows = pl.concat(found).select(table.dtypes.names())
    if rows.select(name for name in table.key_names if name != "revision").is_duplicated().any():
        raise DataError(TEXTS.fault("scenario_file.duplicate").at(name))
    return rows.with_columns(file=pl.lit(name))
