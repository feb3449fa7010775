import io

import pytest
import xlsxwriter

from povo.schemas.problems import DataError
from povo.tasks.readers.files import read_file


@pytest.fixture
def read(tmp_path):
    """Save text or bytes under a name, and read that file."""

    def read(content, name="table.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_file(path)

    return read


@pytest.fixture
def refused(read):
    """The faults for which a file is refused."""

    def refused(content, name="table.csv"):
        with pytest.raises(DataError) as refusal:
            read(content, name)
        return refusal.value.faults

    return refused


@pytest.fixture
def xlsx():
    """The bytes of a workbook with these rows on each named sheet."""

    def xlsx(corner=(0, 0), **sheets):
        buffer = io.BytesIO()
        with xlsxwriter.Workbook(buffer, {"default_date_format": "dd/mm/yyyy"}) as workbook:
            for name, rows in sheets.items():
                sheet = workbook.add_worksheet(name)
                for index, row in enumerate(rows):
                    sheet.write_row(corner[0] + index, corner[1], row)
        return buffer.getvalue()

    return xlsx
