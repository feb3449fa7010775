"""Tell a file's format from its bytes, whatever its name says, and open it."""

import re
from dataclasses import dataclass, field
from typing import Any

from povo.schemas.problems import DataError
from povo.tasks.readers import TEXTS, limits
from povo.tasks.readers.formats import archives
from povo.tasks.readers.formats.dbf import dbf_sheet, is_dbf
from povo.tasks.readers.formats.documents import open_json
from povo.tasks.readers.formats.parquet import parquet_sheet
from povo.tasks.readers.formats.text import decode, text_sheet
from povo.tasks.readers.formats.workbooks import inspect_xls, workbook_sheets
from povo.tasks.readers.reading import Sheet

_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_XLS = b"\xd0\xcf\x11\xe0"
_PARQUET = b"PAR1"
_READ_ME, _ALL_RESULTS = r"(?i)(?:leia-?me|readme)\.\w+$", r"munzona_\d{4}_BRASIL\.csv$"
_MARKUP = re.compile(r"\s*<(?:!doctype|!--|\?xml|html|head|body|table|meta|div|script)", re.I)
_JSON = re.compile(r'\s*(?:\[\s*[\[{\]]|\{\s*["}]|[\[{]\s*$)')


@dataclass(frozen=True)
class Contents:
    """What a file holds."""

    sheets: list[Sheet] = field(default_factory=list)
    # The value of a JSON file.
    document: Any = None
    # The files in a zip, by name.
    members: dict[str, bytes] = field(default_factory=dict)


def open_contents(data: bytes, file: str) -> Contents:
    if data.startswith(archives.GZIP):
        data = archives.gunzip(data, file)
    if data.startswith(_ZIP):
        return _open_zip(data, file)
    if data.startswith(_XLS):
        inspect_xls(data, file)
        return Contents(workbook_sheets(data, file))
    if data.startswith(_PARQUET):
        return Contents([parquet_sheet(data, file)])
    if is_dbf(data):
        return Contents([dbf_sheet(data, file)])
    return _open_text(decode(data, file), file)


def _open_zip(data: bytes, file: str) -> Contents:
    archive = archives.open_archive(data, file)
    if archives.is_workbook(archive, file):
        archives.inspect_workbook(archive, file)
        return Contents(workbook_sheets(data, file))
    listed = [name for name in archive.namelist() if not re.search(_READ_ME, name)]
    # The TSE's results are there once for each state, and once for all of them.
    listed = [name for name in listed if re.search(_ALL_RESULTS, name)] or listed
    # IBGE packs each table twice, and ods is the slower to read.
    twins = {name.removesuffix("xls") + "ods" for name in listed if name.endswith(".xls")}
    names = sorted(name for name in listed if not name.endswith("/") and name not in twins)
    for member in archive.infolist():
        limits.enforce(
            f"{file}/{member.filename}", member.file_size, limits.MAX_FILE_BYTES, "bytes"
        )
    return Contents(members={name: archives.unpack(archive, name, file) for name in names})


def _open_text(text: str, file: str) -> Contents:
    if not text or text.isspace():
        raise DataError(TEXTS.fault("file.empty").at(file))
    if _MARKUP.match(text):
        raise DataError(TEXTS.fault("file.web_page").at(file))
    if text.startswith("version https://git-lfs"):
        raise DataError(TEXTS.fault("file.lfs_pointer").at(file))
    if _JSON.match(text):
        return Contents(*open_json(text, file))
    return Contents([text_sheet(text, file)])
