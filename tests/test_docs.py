import re

import pytest

from docs import dictionary
from tests.paths import ROOT


def test_the_dictionary_is_current():
    assert dictionary.PAGE.read_text(encoding="utf-8") == dictionary.page(), "run make dictionary"


def anchors(page):
    headings = re.findall(r"^#+ (.+)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", text.lower()).replace(" ", "-") for text in headings}


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda page: page.name
)
def test_links_within_the_project_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), anchor


def test_the_files_that_the_docs_name_exist():
    pages = "\n".join(page.read_text("utf-8") for page in ROOT.glob("docs/*.md"))
    paths = set(re.findall(r"[` ]((?:flows|tasks|demography|sql|schemas|tests)/[\w./]*)`", pages))
    assert {path for path in paths if not (ROOT / path).exists()} == {"tasks/readers/layouts/x.py"}
