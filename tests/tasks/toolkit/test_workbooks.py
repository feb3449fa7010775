import zipfile

import polars as pl

from povo.tasks.toolkit.workbooks import open_workbook


def test_text_stays_text(tmp_path):
    texts = ["=1+1", "{=1+1}", "https://example.org", "007", "<r><b>&</r>"]
    with open_workbook(tmp_path / "book.xlsx") as workbook:
        workbook.add_worksheet().write_column(0, 0, texts)

    read = pl.read_excel(tmp_path / "book.xlsx", has_header=False)
    assert read.to_series().to_list() == texts
    sheet = zipfile.ZipFile(tmp_path / "book.xlsx").read("xl/worksheets/sheet1.xml").decode()
    assert "<f" not in sheet
    assert "hyperlink" not in sheet
