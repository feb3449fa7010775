import polars as pl
import pytest
from markdown_it import MarkdownIt

from povo.tasks.toolkit import artifacts


@pytest.fixture
def shown(monkeypatch):
    pages = []
    monkeypatch.setattr(artifacts, "show_markdown", lambda key, title, page: pages.append(page))
    return pages


@pytest.mark.parametrize(
    "text",
    ["<img src=x>", "![a](b.png)", "[a](b)", "a | b", "*a* _b_ `c` ~~d~~", "&amp; \\", "D'Oeste"],
)
def test_users_text_stays_text_in_a_cell(shown, text):
    artifacts.show_table("k", "t", pl.DataFrame({"name": [text]}))
    tokens = MarkdownIt().enable(["table", "strikethrough"]).parse(shown[0])
    _heading, cell = [token for token in tokens if token.type == "inline"]
    assert [(part.type, part.content) for part in cell.children] == [("text", text)]


def test_people_get_thousands_separators_and_codes_do_not(shown):
    frame = pl.DataFrame({"municipality_code": 3550308, "year": 2025, "population": 11904961})
    artifacts.show_table("k", "t", frame)
    assert shown[0].splitlines()[-1] == "| 3550308 | 2025 | 11,904,961 |"


def test_a_long_table_says_that_it_was_cut(shown):
    artifacts.show_table("k", "t", pl.DataFrame({"n": range(5571)}))
    assert shown[0].endswith("| 499 |\n\nThe first 500 of 5,571 rows.")


def test_printed_lines_become_lists_and_no_block_that_scrolls(shown):
    artifacts.show_text(
        "k", "t", ["1. Censuses", "    <b>2010</b>:   4", "      - a.csv", "", "End"]
    )
    assert MarkdownIt().render(shown[0]).replace("\n", "") == (
        "<p>1. Censuses</p><ul><li>&lt;b&gt;2010&lt;/b&gt;: 4<ul><li>- a.csv</li></ul></li></ul>"
        "<p>End</p>"
    )
