"""The review: set aside what is not IBGE's series, judge each figure, and stop or warn."""

from dataclasses import replace

import polars as pl

from povo.demography.geography import CODE
from povo.demography.municipal.methods import METHODS
from povo.demography.review.series import TABLE, other_series
from povo.demography.review.steps import steps_between
from povo.schemas.edition import Edition
from povo.schemas.problems import DataError
from povo.schemas.settings.run import RunSettings
from povo.schemas.tables.review import REVIEW
from povo.schemas.text.language import Text
from povo.tasks.review import TEXTS, doubts, messages
from povo.tasks.review.figures import disowned, figures_of, set_aside
from povo.tasks.review.verdicts import with_verdicts
from povo.tasks.toolkit.step import step
from povo.tasks.warehouse.edition import SEES_EVERYTHING


@step(TEXTS("step.review"))
def review_edition(edition: Edition, settings: RunSettings | None = None) -> Edition:
    """The edition with its `review`, and with the review's notices before the others.

    Without `settings`, every indicator is taken to be used.
    """
    edition, findings = _judged(edition, settings)
    names = dict(edition.names.iter_rows())
    if faults := messages.faults(findings, names):
        raise DataError(faults)
    unbelievable = findings.filter(verdict="unbelievable").select(*TABLE, CODE)
    return replace(
        disowned(edition, unbelievable),
        review=findings.select(REVIEW.dtypes.names()).cast(REVIEW.dtypes),
        notices=(*messages.notices(findings, names), *edition.notices),
    )


def review_target(everything: Edition, year: int) -> tuple[Edition, list[Text]]:
    """No estimate uses a census that is only scored against, so it warns and never stops."""
    everything, findings = _judged(everything, None)
    of_year = findings.filter("to_check", year=year)
    return everything, messages.notices(of_year, dict(everything.names.iter_rows()))


def _judged(edition: Edition, settings: RunSettings | None) -> tuple[Edition, pl.DataFrame]:
    edition, series, figures, steps = _without_other_series(edition)
    populations = doubts.of_populations(figures, steps, edition.year)
    reads_indicators = settings is None or METHODS[settings.method].reads_indicators
    return edition, with_verdicts(
        [
            *map(doubts.of_series, series),
            populations,
            doubts.of_superseded(edition, figures),
            doubts.of_changes(edition, figures, steps),
            doubts.of_ages(edition, populations),
            doubts.of_indicators(edition, figures, all_are_used=reads_indicators),
            doubts.of_fertility(edition),
        ],
        edition.sidecars,
        for_any_edition=edition.year == SEES_EVERYTHING,
    )


def _without_other_series(
    edition: Edition,
) -> tuple[Edition, list[pl.DataFrame], pl.DataFrame, pl.DataFrame]:
    """The edition without such tables; each of them; and the figures and steps that are left.

    The earliest goes first, since it puts the year after it out of line too. One whose sidecar
    says that it wins stays, as the user's.
    """
    winners = [name for name, sidecar in edition.sidecars.items() if sidecar.wins]
    series: list[pl.DataFrame] = []
    while True:
        figures = figures_of(edition)
        steps = steps_between(figures, edition.boundary_changes)
        found = other_series(figures, steps).sort("year", "boundary_year", "file")
        wins = pl.col("file").is_in(winners)
        if (first := found.filter(~wins).head(1)).is_empty():
            return disowned(edition, found.select(TABLE)), [*series, found], figures, steps
        series.append(first)
        edition = set_aside(edition, first)
