"""Which folder a run reads, and which of its files are input."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from povo.schemas.problems import DataError
from povo.schemas.settings.run import DEFAULT_DATA
from povo.schemas.tables.outputs import RUN_LABELS
from povo.tasks.readers.files import data_files
from povo.tasks.sample.write import write_sample
from povo.tasks.warehouse import TEXTS
from povo.tasks.warehouse.database import WAREHOUSE_FILE

_IBGES_PROJECTION = re.compile(
    r"(?i)(?:^|/)projecoes_(\d{4})_(?:populacao|indicadores"
    r"|populacao_idade_simples[\d_]*|tab\d_[a-z_]+)\.xlsx?$"
)


def default_folder() -> Path | None:
    """./data, if it holds files."""
    return DEFAULT_DATA if DEFAULT_DATA.is_dir() and data_files(DEFAULT_DATA) else None


@contextmanager
def folder_or_sample(data: Path | None) -> Iterator[Path]:
    if data is not None:
        yield data
        return
    with TemporaryDirectory(prefix="povo-sample-") as folder:
        yield write_sample(Path(folder))


def input_files(folder: Path) -> dict[str, Path]:
    """The folder's files by their names in it. Output folders and runs in it are not input."""
    if not folder.is_dir():
        raise DataError(TEXTS.fault("folder.missing").at(folder))
    folder = folder.resolve()
    if (folder / WAREHOUSE_FILE).exists():
        raise DataError(TEXTS.fault("folder.is_output").at(folder))
    paths = data_files(folder)
    marks = (WAREHOUSE_FILE, f"{RUN_LABELS.name}.parquet")
    outputs = {path.parent for path in paths if path.name in marks}
    paths = [path for path in paths if outputs.isdisjoint(path.parents)]
    if not paths:
        raise DataError(TEXTS.fault("folder.empty").at(folder))
    return {path.relative_to(folder).as_posix(): path for path in paths}


def named_revisions(names: Iterable[str]) -> dict[str, int]:
    """The revision of each workbook of a projection that still has IBGE's own name."""
    matches = {name: _IBGES_PROJECTION.search(name) for name in names}
    return {name: int(match[1]) for name, match in matches.items() if match}
