"""Compare the estimates with the edition's own official release, after the fact."""

import polars as pl

from povo.demography.geography import CODE, state_of
from povo.demography.scoring import agreement, with_differences
from povo.schemas.edition import Edition
from povo.schemas.manifest import Comparison
from povo.schemas.text.language import Text
from povo.tasks.publish import TEXTS
from povo.tasks.toolkit.lists import some_places


def compared(edition: Edition, municipalities: pl.DataFrame) -> tuple[pl.DataFrame, list[Text]]:
    """The rows of the table `comparison`, and a notice of the places that only one side has."""
    ours = municipalities.filter(year=edition.year).with_columns(state_of())
    official = edition.own_release.select(
        CODE, state_of(), "file", official_population="population"
    )
    both = ours.join(official, "state_code", "semi").join(
        official.join(ours, "state_code", "semi"), CODE, "full", validate="1:1", coalesce=True
    )
    both = with_differences(both)
    unmatched = both.filter(pl.col("difference").is_null())[CODE]
    places = some_places(unmatched, edition.names)
    notices = [TEXTS("only_in_release", year=edition.year, places=places)] if places else []
    return both.drop_nulls("difference"), notices


def summarised(comparison: pl.DataFrame, in_sample: bool) -> Comparison | None:
    if comparison["error"].count() == 0:
        return None
    figures = comparison.select(
        year=pl.col("year").first(),
        files=pl.col("file").unique().sort().implode(),
        **agreement(),
    )
    return Comparison(**figures.row(0, named=True), in_sample=in_sample)
