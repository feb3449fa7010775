"""A backtest's scores, laid out for people: on its page, in the terminal and in the UI."""

from dataclasses import dataclass
from itertools import pairwise

import polars as pl

from povo.demography.municipal.methods import METHODS
from povo.demography.municipal.methods.indicators.terms import term_name
from povo.demography.scoring import SIZE_GROUPS
from povo.schemas.states import REGIONS
from povo.schemas.tables import backtest
from povo.schemas.text.language import Wording, entry
from povo.tasks.backtest import TEXTS
from povo.tasks.backtest.scores import Scores

# With fewer places than this, which method wins is largely chance.
FEWEST_PLACES = 30
# An 80% band that holds less than the first is too narrow, and more than the second, too wide.
FAIR_COVERAGE = (72, 88)


@dataclass(frozen=True)
class ScoreTable:
    title: str
    # Under the headings that are shown.
    rows: pl.DataFrame
    notes: list[str]


def score_tables(scores: Scores, say: Wording) -> dict[str, ScoreTable]:
    """The tables that have rows, by a short key, with the best method first."""
    municipal = scores.tables[backtest.BACKTEST_SCORES]
    overall = ranked(municipal.filter(grouping="all"))
    sizes = size_labels(say)

    def by_group(score: str, groups: list[str]) -> pl.DataFrame:
        rows = municipal.filter(pl.col("group").is_in(groups)).drop_nulls(score)
        methods = overall.drop_nulls(score)["method"]
        wide = rows.pivot("method", on_columns=methods, index="group", values=score)
        wide = wide.sort(pl.col("group").cast(pl.Enum(groups)))
        return wide.with_columns(pl.col("group").replace(sizes))

    weights = scores.tables[backtest.INDICATOR_WEIGHTS]
    terms = [term_name(term).in_language(say.language) for term in weights["term"]]
    tables = {
        "municipalities": overall,
        "best": _best_by_region_and_size(scores, say),
        "groups": by_group("mean_error", [*REGIONS.values(), *sizes]),
        "bands": by_group("coverage", list(sizes)),
        "urban-rural": ranked(scores.tables[backtest.URBAN_RURAL_SCORES]),
        "districts": ranked(scores.tables[backtest.DISTRICT_SCORES]),
        "ages": scores.tables[backtest.AGE_SCORES],
        "weights": weights.with_columns(term=pl.Series(terms, dtype=pl.String)),
    }
    notes = {
        "municipalities": [say("note.errors")],
        "best": [say("note.best", fewest=FEWEST_PLACES)],
        "bands": _how_the_bands_held(municipal, say),
        "urban-rural": [say("note.points")],
    }
    return {
        key: ScoreTable(
            say(f"title.{key}", target=scores.target),
            headed(rows, say, "p.p." if key == "urban-rural" else "%"),
            notes.get(key, []),
        )
        for key, rows in tables.items()
        if not rows.is_empty()
    }


def ranked(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.sort("mean_error", "method").drop("grouping", "group", strict=False)


def headed(rows: pl.DataFrame, say: Wording, unit: str = "%") -> pl.DataFrame:
    """Each heading has its own unit, since counts stand beside percentages."""
    headings = {name: say(f"heading.{name}", unit=unit) for name in TEXTS.keys("heading")}
    return rows.rename(headings, strict=False)


def size_labels(say: Wording) -> dict[str, str]:
    """Each size group as the table `scores` names it, and in the page's language."""
    _, *bounds = SIZE_GROUPS
    labels = [
        say("size.smallest", below=bounds[0]),
        *(say("size.between", least=least, most=above - 1) for least, above in pairwise(bounds)),
        say("size.largest", least=bounds[-1]),
    ]
    return dict(zip(SIZE_GROUPS.values(), labels, strict=True))


def _best_by_region_and_size(scores: Scores, say: Wording) -> pl.DataFrame:
    best = (
        ranked(scores.tables[backtest.REGION_AND_SIZE_SCORES])
        .unique(["region", "size"], keep="first")
        .rows_by_key(["region", "size"], named=True, unique=True)
    )

    def cell(region: str, size: str) -> str | None:
        if (row := best.get((region, size))) is None:
            return None
        few = "*" if row["places"] < FEWEST_PLACES else ""
        return f"{row['method']} {say.number(row['mean_error'], 1)}{few}"

    labels = size_labels(say)
    sizes = [size for size in labels if any(size == key[1] for key in best)]
    regions = [region for region in REGIONS.values() if any(region == key[0] for key in best)]
    return pl.DataFrame(
        {"size": [labels[size] for size in sizes]}
        | {region: [cell(region, size) for size in sizes] for region in regions}
    )


def _how_the_bands_held(municipal: pl.DataFrame, say: Wording) -> list[str]:
    """Where a method's band held too few counts or too many, among groups large enough to tell."""
    least, most = FAIR_COVERAGE
    judged = municipal.filter(pl.col("places") >= FEWEST_PLACES, grouping="size")
    sizes = size_labels(say)
    judged = (
        judged.drop_nulls("coverage")
        .sort("method", pl.col("group").cast(pl.Enum(list(sizes))))
        .with_columns(pl.col("group").replace(sizes))
    )
    notes = [
        say(key, method=method, sizes=say.listing(rows["group"].to_list()))
        for key, is_off in (
            ("note.too_narrow", pl.col("coverage") < least),
            ("note.too_wide", pl.col("coverage") > most),
        )
        for (method,), rows in judged.filter(is_off).group_by("method", maintain_order=True)
    ]
    if not notes:
        notes = [say("note.too_few" if judged.is_empty() else "note.held", fewest=FEWEST_PLACES)]
    return [say("note.bands", least=least, most=most), *notes]


def about_methods(scores: Scores, say: Wording) -> dict[str, str]:
    """A sentence on each municipal method and benchmark that was scored, the best first."""
    about = {str(name): method.about for name, method in METHODS.items()}
    about |= TEXTS.section("benchmark")
    scored = ranked(scores.tables[backtest.BACKTEST_SCORES].filter(grouping="all"))["method"]
    return {name: about[name].in_language(say.language) for name in scored}


def hindsight(scores: Scores, say: Wording) -> list[str]:
    """What was chosen with the target in view, and so scores better than it will next time."""
    if scores.is_sample:
        return [say("page.sample")]
    chosen = [
        say(f"hindsight.{key}")
        for key, choice in entry(TEXTS.file, "hindsight").items()
        if scores.target in choice["censuses"]
    ]
    return chosen or [say("page.no_hindsight", target=scores.target)]
