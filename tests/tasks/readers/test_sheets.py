import io
import zipfile
from datetime import date

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlsxwriter

from povo.tasks.readers import limits
from povo.tasks.readers.reading import Sheet

TEXT = "municipality_code,nome,year,population\n2200053,Acauã,2021,7119\n3507209,Borá,2021,839\n"
ROWS = [(2200053, 2021, "Acauã", 7119, 2), (3507209, 2021, "Borá", 839, 3)]
CELLS = [line.split(",") for line in TEXT.splitlines()]


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def ods(rows, row_attributes="", manifest=""):
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    body = "".join(
        f"<table:table-row{row_attributes}>{''.join(map(cell.format, row))}</table:table-row>"
        for row in rows
    )
    content = (
        '<office:document-content><office:body><office:spreadsheet><table:table table:name="a">'
        f"{body}</table:table></office:spreadsheet></office:body></office:document-content>"
    )
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": f"<manifest:manifest>{manifest}</manifest:manifest>",
            "content.xml": content,
        }
    )


def parquet(frame):
    buffer = io.BytesIO()
    frame.write_parquet(buffer)
    return buffer.getvalue()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize(("separator", "newline"), [(",", "\n"), (";", "\r\n"), ("\t", "\r")])
def test_encodings_and_separators(read, encoding, separator, newline):
    content = TEXT.replace(",", separator).replace("\n", newline).encode(encoding)
    assert read(content)[0].rows.rows() == ROWS


def test_every_format_gives_the_same_rows_whatever_its_name(read, xlsx):
    frame = pl.read_csv(TEXT.encode())
    for content in (
        xlsx(a=CELLS),
        ods(CELLS),
        parquet(frame),
        frame.write_json(),
        zipped({"a/table.csv": TEXT, "__MACOSX/a/table.csv": "x"}),
        zipped({"table.xlsx": xlsx(a=CELLS)}),
        TEXT.encode().replace("á".encode(), b"\xe1"),
    ):
        (reading,) = read(content, "misnamed.xls")
        assert (reading.rows.rows(), reading.notices) == (ROWS, ())


def test_a_stored_fraction_never_passes_for_a_thousand(refused, xlsx):
    rows = [CELLS[0], [2200053, "Acauã", 2021, "7.119"], [3507209, "Borá", 2021, 1.234]]
    (fault,) = refused(xlsx(corner=(3, 2), Dados=rows), "a.xlsx")
    assert (fault.sheet, fault.row, fault.column) == ("Dados", 6, "population")
    assert "fractional" in fault.cause.en
    frame = pl.DataFrame({"municipality_code": [3507209], "year": [2021], "population": [1.234]})
    assert "fractional" in refused(parquet(frame), "a.parquet")[0].cause.en


def test_typed_columns_meet_the_checks_that_text_does(read, refused):
    def table(codes, people):
        frame = pl.DataFrame({"ibge": codes, "ano": 2021, "pop": people})
        return parquet(frame.cast({"ibge": pl.Int32})), frame.write_csv()

    typed, text = (
        read(form)[0] for form in table([2200053, 220000, 350720, 3507209], [7, 1, 8, None])
    )
    assert typed.rows.equals(text.rows)
    assert typed.notices == text.notices
    assert (typed.rows.height, len(typed.notices)) == (2, 2)
    typed, text = map(refused, table([2200053, 2200053, 9900053, 3507209], [7, 7, 8, -1]))
    assert typed == text
    assert sorted(fault.row for fault in typed) == [3, 4, 5]


def test_a_typed_table_is_never_turned_into_text(read, monkeypatch):
    monkeypatch.setattr(Sheet, "cells", property(lambda _: pytest.fail("all the cells")))
    assert read(parquet(pl.read_csv(TEXT.encode())))[0].rows.rows() == ROWS


@pytest.mark.parametrize(
    "packing", [{}, {"use_dictionary": False, "column_encoding": "DELTA_BYTE_ARRAY"}]
)
def test_a_small_parquet_file_that_repeats_a_long_text_is_refused(refused, monkeypatch, packing):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 100_000)
    buffer = io.BytesIO()
    pq.write_table(pa.table({"name": ["x" * 1000] * 1000}), buffer, **packing)
    assert "bytes unpacked, over the limit" in refused(buffer.getvalue(), "a.parquet")[0].cause.en


@pytest.mark.parametrize("depth", [5, 300, 100_000])
def test_deep_nesting_is_refused(refused, depth):
    geometry = f'{{"type": "Polygon", "coordinates": {"[" * depth}1{"]" * depth}}}'
    mesh = f'{{"features": [{{"properties": {{"codarea": "1100015"}}, "geometry": {geometry}}}]}}'
    assert "nested far deeper" in refused(mesh, "a.geojson")[0].cause.en


@pytest.mark.parametrize("sidecar", ["ignore = " + "[" * 5000, "a." * 5000 + "a = 1"], ids=len)
def test_a_deeply_nested_sidecar_is_refused(refused, tmp_path, sidecar):
    (tmp_path / "table.csv.povo.toml").write_text(sidecar)
    assert "nested far deeper" in refused(TEXT)[0].cause.en


def test_a_workbooks_failed_formula_is_named_as_a_cell(refused):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as workbook:
        sheet = workbook.add_worksheet()
        for index, row in enumerate(CELLS):
            sheet.write_row(index + 3, 2, row)
        sheet.write_formula("F5", "=1/0", value="#DIV/0!")
    (fault,) = refused(buffer.getvalue(), "a.xlsx")
    assert (fault.row, fault.column, fault.value) == (5, "population", "#DIV/0!")


def test_a_stored_date_is_read(read, xlsx):
    header = ["effective_date", "from_code", "to_code", "share"]
    content = xlsx(a=[header, [date(2025, 2, 1), 5106240, 5101837, 0.25]])
    assert read(content, "a.xlsx")[0].rows["effective_date"].to_list() == [date(2025, 2, 1)]


def test_unread_members_and_sheets_are_named(read, xlsx):
    assert "leia.txt" in read(zipped({"a.csv": TEXT, "leia.txt": "oi"}), "a.zip")[0].notices[0].en
    assert "Other" in read(xlsx(a=CELLS, Other=[["x", 1]]), "a.xlsx")[0].notices[0].en


def test_broken_files_are_told_apart(refused, xlsx):
    locked_zip = bytearray(zipped({"a.csv": TEXT}))
    locked_zip[locked_zip.index(b"PK\x01\x02") + 8] |= 1
    cases = [
        (b"", "empty"),
        ("<!DOCTYPE html><html>Forbidden</html>", "HTML"),
        (xlsx(a=CELLS)[:-200], "cut off"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "cut off"),
        (parquet(pl.DataFrame({"a": [1]}))[:-9], "cut off"),
        (TEXT + '1100015,"Alta', "cut off"),
        (TEXT + "1100015,Alta,20", "cut off"),
        (TEXT + "110001 Alta,20", "cut off"),
        (TEXT + "Alta (RO),20", "cut off"),
        ('[{"V": "Valor"}, {"V', "cut off"),
        ("[]", "empty reply"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (ods(CELLS, manifest="<manifest:encryption-data/>"), "password"),
        (bytes(locked_zip), "password"),
    ]
    for content, cause in cases:
        (fault,) = refused(content, "a.xls")
        assert (fault.file, cause in fault.cause.en) == ("a.xls", True), fault


def test_other_files_are_unknown_and_not_faults(read):
    assert read(b"%PDF-1.4\0\xff", "paper.pdf") == []
    assert read('# Notes\nan "open quote', "README.md") == []
    assert read('{"fetched": 1}', "record.json") == []
    assert read("municipality_code,year,gdp\n1100015,2020,5\n") == []


def test_a_small_workbook_that_spans_a_huge_grid_is_refused(refused, xlsx):
    assert "too large" in refused(xlsx(corner=(1_000_000, 1_000), a=CELLS), "a.xlsx")[0].cause.en
    repeated = ods(CELLS, ' table:number-rows-repeated="900000000"')
    assert "too large" in refused(repeated, "a.ods")[0].cause.en


@pytest.mark.parametrize(
    ("limit", "unit"),
    [("MAX_FILE_BYTES", "bytes"), ("MAX_UNPACKED_BYTES", "unpacked"), ("MAX_ROWS", "rows")],
)
def test_limits(refused, monkeypatch, limit, unit):
    monkeypatch.setattr(limits, limit, 2)
    assert f"{unit}, over the limit of 2" in refused(zipped({"a.csv": TEXT}), "a.zip")[0].cause.en
