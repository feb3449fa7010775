"""What the headline and the recommendation say, and how the document's tables are laid out."""

import pytest
from docx.shared import Cm, Pt

from povo.tasks.study import TEXTS
from povo.tasks.study.chapter import choice, prose, word
from tests.paths import ROOT

SAY = TEXTS.wording("en")
TOWN = """
place = "Vila"
model = "arithmetic"
censuses = [{{ year = 2010, population = 1000 }}, {{ year = 2022, population = {last} }}]
floating.lodging = [{{ name = "Inn", beds = {beds} }}]
"""


def test_the_headline_gives_both_figures_where_the_floating_matter(make_study, study_file):
    def headline(beds, **options):
        study = make_study(study_file(TOWN.format(last=1000, beds=beds)), **options)
        return " ".join(prose.summary(study, SAY))

    assert "1,000 people in 2051" in headline(800)
    assert "floating population of 800; with it, the figure for 2051 is 1,800" in headline(800)
    assert "floating" not in headline(50)
    assert "leaves out" not in headline(800, include_floating=True)


@pytest.mark.parametrize(("last", "disagrees"), [(1010, False), (1300, True)])
def test_curves_that_pass_and_end_elsewhere_are_named(make_study, study_file, last, disagrees):
    study = make_study(study_file(TOWN.format(last=last, beds=0)))
    reasons = " ".join(choice.recommendation(study, SAY))
    assert ("the arithmetic model gives" in reasons) == disagrees


def test_the_evidence_is_that_of_the_docs():
    page = (ROOT / "docs" / "study.md").read_text(encoding="utf-8")
    assert all(f"| {error:.1%} |" in page for error in choice.MEAN_ERRORS.values())


def test_a_crowded_table_takes_a_smaller_font_and_breaks_no_word():
    widths, points = word.column_widths([["Ano", *["Logarítmico"] * 8], ["2030", *["1.000"] * 8]])
    assert 6 <= points < 8
    assert sum(widths) == pytest.approx(Cm(16), abs=10)
    assert min(widths[1:]) > 0.6 * Pt(points) * len("Logarítmico")
