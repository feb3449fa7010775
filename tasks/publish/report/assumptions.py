"""What a scenario assumes, in sentences."""

from collections.abc import Iterator, Mapping

from povo.demography.municipal.local_assumptions import Local
from povo.schemas.settings.scenario import (
    EVERY_YEAR,
    Block,
    Fertility,
    Migration,
    Mortality,
    Place,
    ScenarioOptions,
)
from povo.schemas.text.language import Wording


def assumptions(options: ScenarioOptions, local: Local | None, say: Wording) -> list[str]:
    """A sentence for each thing that the scenario's file sets, in the order in which they apply."""
    general = [
        say(f"assumes.{key}", value=value)
        for key in ("start", "base_population", "brazil_alone", "sex_ratio_at_birth")
        if (value := getattr(options, key))
    ]
    blocks: list[tuple[Block, Iterator[str]]] = [
        *((block, _fertility(block, say)) for block in options.fertility),
        *((block, _mortality(block, say)) for block in options.mortality),
        *((block, _migration(block, say)) for block in options.migration),
    ]
    by_state = [
        f"{say.listing(block.states) if block.states else say('assumes.everywhere')}: {sentence}"
        for block, sentences in blocks
        for sentence in sentences
    ]
    places = local.assumptions if local else ()
    by_place = [
        f"{one.name}: {' '.join(_place(options.place[one.number - 1], say))}" for one in places
    ]
    otherwise = say("assumes.otherwise_local" if places else "assumes.otherwise")
    return [*general, *by_state, *by_place, otherwise]


def _path(points: Mapping[int, float], form: str, say: Wording) -> str:
    """As in “1.4 in 2030 and 1.3 from 2050 on”."""
    last = max(points)

    def point(year: int) -> str:
        key = "always" if year == EVERY_YEAR else "from_year" if year == last else "in_year"
        return say(f"assumes.{key}", value=say.format_field(points[year], form), year=year)

    return say.listing([point(year) for year in sorted(points)])


def _fertility(block: Fertility, say: Wording) -> Iterator[str]:
    if block.tfr:
        yield say("assumes.tfr", path=_path(block.tfr, "g", say))
    if block.tfr_change:
        yield say("assumes.tfr_change", path=_path(block.tfr_change, "+g", say))
    if block.logistic:
        years = say.listing(sorted(block.logistic.series))
        yield say("assumes.logistic", years=years, floor=block.logistic.floor)
    if block.limit_pattern:
        yield say("assumes.limit_pattern", year=block.limit_year)


def _mortality(block: Mortality, say: Wording) -> Iterator[str]:
    sex = say(f"column.{block.sex}").lower()
    if block.e0:
        yield say("assumes.e0", sex=sex, path=_path(block.e0, "g", say))
    if block.anchors:
        yield say("assumes.anchors", sex=sex, years=say.listing(sorted(block.anchors)))
    if block.limit_table:
        yield say("assumes.limit_table", sex=sex, file=block.limit_table)


def _migration(block: Migration, say: Wording) -> Iterator[str]:
    if block.published:
        yield say("assumes.published")
    for key, points in (("internal", block.internal), ("international", block.international)):
        if points:
            yield say(f"assumes.{key}", path=_path(points, "+,", say))
    if block.scale is not None:
        is_rest = block.published or block.internal or block.international
        yield say("assumes.scale_rest" if is_rest else "assumes.scale", scale=block.scale)
    if block.model_fields_set & {"age_pattern", "international_age_pattern"}:
        yield say("assumes.age_pattern")


def _place(block: Place, say: Wording) -> Iterator[str]:
    form = "+," if block.kind == "add" else ","
    yield say(f"assumes.place.{block.kind}", path=_path(block.points, form, say))
    if block.sex:
        yield say("assumes.place.sex", sex=say(f"column.{block.sex}").lower())
    if block.age_pattern:
        yield say("assumes.place.age_pattern")
