"""Zip files, which xlsx and ods workbooks also are."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from string import ascii_uppercase

import polars as pl

from povo.schemas.problems import DataError
from povo.tasks.readers import TEXTS, limits
from povo.tasks.readers.formats.workbooks import damaged, locked

GZIP = b"\x1f\x8b"
_CHUNK_BYTES = 4 * limits.MEGABYTE
# A tag may straddle two chunks.
_LONGEST_TAG = 500
_ENCRYPTED = 0b1
_FILLED_CELL = r"""<(?:\w+:)?c\s(?:[^>]*\s)?r=["'][A-Z]{1,3}[0-9]{1,9}["'](?:[^>]*[^/>])?>"""


def open_archive(data: bytes, file: str) -> zipfile.ZipFile:
    """The archive, if it is within the limits. No member unpacks past its declared size."""
    with _refusing_damage(file):
        archive = zipfile.ZipFile(io.BytesIO(data))
    members = archive.infolist()
    limits.enforce(file, len(members), limits.MAX_ZIP_MEMBERS, "files")
    unpacked = sum(member.file_size for member in members)
    limits.enforce(file, unpacked, limits.MAX_UNPACKED_BYTES, "unpacked")
    if any(member.flag_bits & _ENCRYPTED for member in members):
        raise locked(file)
    return archive


def unpack(archive: zipfile.ZipFile, member: str, file: str) -> bytes:
    return b"".join(_chunks(archive, member, file))


def gunzip(data: bytes, file: str) -> bytes:
    with _refusing_damage(file), gzip.open(io.BytesIO(data)) as stream:
        content = stream.read(limits.MAX_FILE_BYTES + 1)
    limits.enforce(file, len(content), limits.MAX_FILE_BYTES, "unpacked")
    return content


def is_workbook(archive: zipfile.ZipFile, file: str) -> bool:
    names = archive.namelist()
    if "mimetype" in names:
        return b"spreadsheet" in unpack(archive, "mimetype", file)
    return any(name.startswith("xl/workbook.") for name in names)


def inspect_workbook(archive: zipfile.ZipFile, file: str) -> None:
    """Refuse a workbook that is locked or too large before its parser takes the memory."""
    for member in archive.namelist():
        if member == "META-INF/manifest.xml":
            if b"encryption-data" in unpack(archive, member, file):
                raise locked(file)
        elif re.fullmatch(r"xl/worksheets/[^/]+\.xml", member):
            _inspect_xlsx_sheet(_chunks(archive, member, file), file)
        elif member == "content.xml":
            _inspect_ods_sheets(unpack(archive, member, file), file)
        else:
            # The workbook's parser does not hold a member to its declared size; this does.
            for _ in _chunks(archive, member, file):
                pass


def _inspect_xlsx_sheet(chunks: Iterator[bytes], file: str) -> None:
    """The parser allocates the whole rectangle up to the farthest filled cell."""
    rows = columns = 0
    overlap = b""
    for chunk in chunks:
        xml = pl.Series([(overlap + chunk).decode("latin-1")])
        overlap = chunk[-_LONGEST_TAG:]
        tags = xml.str.extract_all(_FILLED_CELL).explode().drop_nulls()
        addresses = tags.str.extract_groups(r"""\sr=.([A-Z]+)([0-9]+)""").struct
        rows = max([rows, *addresses[1].cast(pl.Int64).top_k(1)])
        columns = max([columns, *map(_column_number, addresses[0].unique())])
        limits.enforce_grid(file, rows, columns)


def _inspect_ods_sheets(xml: bytes, file: str) -> None:
    """A few bytes can repeat a row or a cell millions of times. Trailing blanks cost nothing."""
    for table in re.finditer(rb"<table:table[ >].*?(?:</table:table>|\Z)", xml, re.DOTALL):
        filled_end = xml.rfind(b"office:value-type", *table.span())
        rows = columns = 0
        for row in xml[table.start() : max(filled_end, 0)].split(b"<table:table-row")[1:]:
            repeated = re.match(rb'[^>]*number-rows-repeated="(\d{1,18})"', row)
            rows += int(repeated[1]) if repeated else 1
            filled = row[: row.find(b">", max(row.rfind(b"office:value-type"), 0))]
            repeats = re.findall(rb'number-columns-repeated="(\d{1,18})"', filled)
            columns = max(columns, filled.count(b"<table:table-cell") + sum(map(int, repeats)))
        limits.enforce_grid(file, rows, columns)


def _column_number(letters: str) -> int:
    """A is 1, Z is 26 and AA is 27."""
    number = 0
    for letter in letters:
        number = number * len(ascii_uppercase) + ascii_uppercase.index(letter) + 1
    return number


def _chunks(archive: zipfile.ZipFile, member: str, file: str) -> Iterator[bytes]:
    # The other methods cannot be unpacked a piece at a time.
    if archive.getinfo(member).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise DataError(TEXTS.fault("file.not_deflate").at(file))
    with _refusing_damage(file), archive.open(member) as stream:
        while chunk := stream.read(_CHUNK_BYTES):
            yield chunk


@contextmanager
def _refusing_damage(file: str) -> Iterator[None]:
    try:
        yield
    except (
        zipfile.BadZipFile,
        OSError,
        zlib.error,
        EOFError,
        ValueError,
        NotImplementedError,
    ) as error:
        raise damaged(file) from error
