"""The municipalities in the years before the earlier base census."""

from collections.abc import Sequence

import polars as pl

from povo.demography.geography import CODE
from povo.demography.municipal import adjustment
from povo.demography.municipal.bases import Bases
from povo.demography.older_censuses import complete_censuses
from povo.schemas.edition import Edition
from povo.schemas.text.language import Text
from povo.tasks.estimate import TEXTS
from povo.tasks.toolkit.lists import some_places

# A restated count is far from the place's own if they differ by more than this part.
_FAR = 0.05
_KEYS = [CODE, "year"]


def anchors(edition: Edition, bases: Bases, by_method: pl.DataFrame) -> pl.DataFrame:
    """The censuses that the totals reach, each with the `population` to pass through.

    That is its count, adjusted as the base censuses were, and at the earlier of those the figure
    `by_method`. There are no rows if the totals start there.
    """
    earlier, first = bases.period.earlier, min(bases.totals["year"])
    censuses = complete_censuses(bases.counts)
    oldest = max(year for year in censuses if year <= first)
    years = [year for year in censuses if oldest <= year <= earlier] if first < earlier else []
    adjusted = bases.counts
    if bases.census_adjustment == "size-class":
        adjusted = adjustment.by_size(bases.counts, bases.totals, edition.size_classes)
    elif bases.census_adjustment == "uniform":
        adjusted = adjustment.uniform(bases.counts, bases.totals)
    own = edition.census_counts.filter(boundary_year=pl.col("year"))
    # A census from before the first total has nothing to be adjusted to, and stays as counted.
    return (
        bases.counts.filter(pl.col("year").is_in(years))
        .select(*_KEYS, "state_code", "population", restated="population")
        .update(adjusted.select(*_KEYS, "population"), on=_KEYS)
        .update(by_method.filter(year=earlier).select(*_KEYS, "population"), on=_KEYS)
        .join(own.select(*_KEYS, own_count="population"), _KEYS, "left", validate="1:1")
        .sort(_KEYS)
    )


def published_anchors(anchors: pl.DataFrame, years: Sequence[int], earlier: int) -> pl.DataFrame:
    """The rows of the table `older_censuses`."""
    return (anchors if years[0] < earlier else anchors.clear()).rename({"population": "anchor"})


def about_restatements(older: pl.DataFrame, edition: Edition) -> list[Text]:
    """Name the places whose first years rest on a restatement far from their own count."""
    gap = (pl.col("restated") / pl.col("own_count") - 1).abs()
    notices = []
    for census in older.filter(pl.col("year") < pl.max("year")).partition_by("year"):
        year = census["year"][0]
        far = census.filter(gap > _FAR)[CODE]
        uncounted = census.filter(pl.col("own_count").is_null())[CODE]
        for key, codes in (("older.far", far), ("older.uncounted", uncounted)):
            if codes.len():
                places = some_places(codes, edition.names)
                notices.append(TEXTS(key, year=year, count=codes.len(), places=places, far=_FAR))
    return notices
