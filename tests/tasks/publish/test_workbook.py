import zipfile

import fastexcel
import pytest

from povo.tasks.readers.files import read_file
from tests.annual import CENSUSES, Run, country

pytestmark = pytest.mark.slow

FORMULA = "=1+1"


@pytest.fixture(scope="module", params=["en", "pt"])
def run(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("workbook")
    data = country(folder / "data", censuses=CENSUSES.replace("Beta", FORMULA))
    return Run(data, folder / "out", edition=2014, years="2010-2020", language=request.param)


def bodies(path, rows):
    """Each sheet's first rows, under the headings on its second."""
    workbook = fastexcel.read_excel(path)
    return {
        name: workbook.load_sheet(name, header_row=1, n_rows=rows).to_polars()
        for name in workbook.sheet_names
    }


def test_the_editions_year_in_ibges_order(run):
    states, municipalities = bodies(run.folder / "estimates.xlsx", 4).values()
    assert states.rows() == [
        ("Brasil", 24_200),
        ("Nordeste", 24_200),
        ("Ceará", 12_800),
        ("Paraíba", 11_400),
    ]
    assert municipalities.rows()[:2] == [
        ("CE", 23, "00010", "Alfa", 7_800),
        ("CE", 23, "00020", FORMULA, 3_280),
    ]


def test_a_name_is_never_a_formula(run):
    with zipfile.ZipFile(run.folder / "estimates.xlsx") as workbook:
        assert b"<f>" not in workbook.read("xl/worksheets/sheet2.xml")


def test_sheets_headings_and_cell_types_are_ibges(run, shared_data):
    def layout(path):
        sheets = bodies(path, 4).items()
        return [
            (name, cells.name, cells.dtype.is_numeric()) for name, rows in sheets for cells in rows
        ]

    official = shared_data / "brazil" / "official" / "estimativa_dou_2024.xls"
    assert layout(run.folder / "estimates.xlsx") == layout(official)


def test_it_is_read_back_and_never_taken_for_a_release(run):
    (reading,) = read_file(run.folder / "estimates.xlsx")
    assert reading.description.en == "estimates exported by Povo"
    assert reading.table.name != "official_estimates"
    assert dict(reading.rows["municipality_code", "population"].rows()) == run.people(2014)
    assert set(reading.rows["year"]) == {2014}
