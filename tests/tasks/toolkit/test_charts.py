import re

import altair as alt
import polars as pl

from povo.schemas.text.language import Wording
from povo.tasks.toolkit.charts import draw, year_axis


def _chart(name):
    points = pl.DataFrame({"year": [2000, 2010], "people": [0, 40_000], "name": name})
    return alt.Chart(points).mark_line(clip=True).encode(year_axis(), y="people:Q", color="name:N")


def test_numbers_are_localised_and_text_is_escaped():
    svg = draw(_chart("<script>"), Wording("pt"), '"><script>')
    assert ">40.000<" in svg
    assert ">2010<" in svg
    assert "<script" not in svg


def test_two_charts_share_no_id():
    first, second = (re.findall(r' id="(.*?)"', draw(_chart(n), Wording("en"), n)) for n in "ab")
    assert first
    assert not set(first) & set(second)
