"""Compare the estimates with the edition's own official release, after the fact."""

import polars as pl

from povo.demography.audit import with_causes
from povo.demography.geography import CODE, state_of
from povo.demography.scoring import agreement, with_differences
from povo.schemas.edition import Edition
from povo.schemas.manifest import Comparison
from povo.schemas.text.language import Text
from povo.tasks.publish.official import TEXTS
from povo.tasks.publish.official.figures import release_of
from povo.tasks.toolkit.lists import some_places


def compared(
    edition: Edition, official: pl.DataFrame, municipalities: pl.DataFrame, places: pl.DataFrame
) -> tuple[pl.DataFrame, list[Text]]:
    """The rows of the table `comparison`, and a notice of the places that only one side has."""
    ours = municipalities.filter(year=edition.year).with_columns(state_of())
    release = release_of(official, edition.year).select(
        CODE, "state_code", "file", official_population="population"
    )
    both = ours.join(release, "state_code", "semi").join(
        release.join(ours, "state_code", "semi"), CODE, "full", validate="1:1", coalesce=True
    )
    both = with_differences(both)
    unmatched = some_places(both.filter(pl.col("difference").is_null())[CODE], edition.names)
    notices = [TEXTS("only_in_release", year=edition.year, places=unmatched)] if unmatched else []

    moved = places.filter(pl.col("area_changed") | pl.col("change_on_file"))[CODE]
    by_court = _holding_courts_figure(edition, official)
    return with_causes(both.drop_nulls("difference"), moved, by_court, edition.meshes), notices


def _holding_courts_figure(edition: Edition, official: pl.DataFrame) -> pl.Series:
    """The places where this year's release, or the one that the run follows, has a court's."""
    orders = edition.court_populations.filter(pl.col("year") >= edition.year - 1)
    ordered = orders.select(CODE, "year", population="court_population")
    return official.join(ordered, ordered.columns, "semi")[CODE]


def summarised(comparison: pl.DataFrame, in_sample: bool) -> Comparison | None:
    if comparison["error"].count() == 0:
        return None
    figures = comparison.select(
        year=pl.col("year").first(),
        files=pl.col("file").unique().sort().implode(),
        **agreement(),
    )
    return Comparison(**figures.row(0, named=True), in_sample=in_sample)
