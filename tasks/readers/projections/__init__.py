"""Read IBGE's projection files of the 2013, 2018 and 2024 revisions."""

from povo.tasks.readers.projections.indicators import read_indicators
from povo.tasks.readers.projections.life_tables import read_life_tables
from povo.tasks.readers.projections.populations import read_populations
from povo.tasks.readers.reading import Reading, Sheet


def read_projection(sheets: list[Sheet]) -> list[Reading]:
    """The tables in one file's sheets, or none if it is not one of IBGE's projection files."""
    return read_life_tables(sheets) or read_populations(sheets) or read_indicators(sheets)
