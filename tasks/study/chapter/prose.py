"""The study's sentences that depend on its figures, for both the page and the workbook."""

import re
from importlib.metadata import version

import polars as pl

from povo.demography.study.curves import Curve, time_origin, yearly_growth
from povo.demography.study.design import is_hasty, urbanisation_pace
from povo.demography.study.floating import MATTERS_FROM
from povo.schemas.text.language import Wording
from povo.tasks.study.analysis import Study
from povo.tasks.study.chapter.tables import area_name

_EQUATIONS = {
    "arithmetic": "P = {a:,.0f} {b:+z,.2f} · (t − {last_year})",
    "geometric": "P = {a:,.0f} · {b:.6f}^(t − {last_year})",
    "linear": "P = {a:,.2f} {b:+z,.2f} · x",
    "power": "P = {a:,.2f} · x^({b:z.6f})",
    "exponential": "P = {a:,.2f} · e^({b:z.6f} · x)",
    "logarithmic": "P = {a:,.2f} {b:+z,.2f} · ln x",
    "quadratic": "P = {a:,.2f} {b:+z,.2f} · x {c:+z,.4f} · x^(2)",
}
_ANCHORED_POWER = "P = {last:,} · (x / {last_x})^({b:z.6f})"
_NOTICEABLY_BELOW = 0.99


def _origin(study: Study) -> int:
    return time_origin([census.year for census in study.place.censuses])


def equation(study: Study, say: Wording, curve: Curve) -> str:
    """A curve's equation, with its exponents written as `^(...)`."""
    census = study.place.last_census
    form = _EQUATIONS[curve.model]
    if curve.model == "power":
        form = f"{form}; {say('curves.anchored')} {_ANCHORED_POWER}"
    text = say.format(
        form,
        **curve.coefficients,
        last=census.population,
        last_year=census.year,
        last_x=census.year - _origin(study),
    )
    # A coefficient's sign becomes the operator between two terms.
    return re.sub(r"(?<!=) ([+−])(?=\d)", r" \1 ", text)


def model_name(say: Wording, model: str) -> str:
    """A model's name inside a sentence."""
    if model == "pipeline":
        return say("models.own")
    return say("models.curve", name=say(f"models.{model}").lower())


def summary(study: Study, say: Wording) -> list[str]:
    """The headline, and how to adopt the floating population if it leaves many out."""
    census = study.place.last_census
    sentence = say(
        "summary",
        census_year=census.year,
        census=census.population,
        model=model_name(say, study.adopted),
        design=study.design["design"][-1],
        year=study.request.last_year,
    )
    if study.request.file.include_floating:
        sentence += " " + say("summary_floating", floating=study.design["floating"][-1])
    sentences = [sentence, *_earlier_peak(study, say, "summary_peak")]
    if not leaves_out_many(study):
        return [" ".join(sentences)]
    last = study.design.row(-1, named=True)
    both = say("summary_left_out", **last, left_out=last["with_floating"] - last["population"])
    return [" ".join([*sentences, both]), say("summary_adopt")]


def leaves_out_many(study: Study) -> bool:
    """Whether the design population lacks a floating population that is large enough to matter."""
    planned = study.design.filter(pl.col("year") >= study.request.base_year)
    return bool((planned["with_floating"] >= (1 + MATTERS_FROM) * planned["design"]).any())


def _earlier_peak(study: Study, say: Wording, key: str) -> list[str]:
    """A shrinking town needs the most before its last horizon."""
    planned = study.design.filter(pl.col("year") >= study.request.base_year)
    peak = planned.sort("design", "year").row(-1, named=True)
    return [] if peak["year"] == study.request.last_year else [say(key, **peak)]


def disclaimer(say: Wording) -> str:
    return say("disclaimer", version=version("povo"))


def warnings(study: Study, say: Wording) -> list[str]:
    sentences = [doubt.in_language(say.language) for doubt in study.place.doubts]
    sentences += [say(f"cautions.{caution}") for caution in study.place.cautions]
    if study.best_curve.objection and study.adopted == study.recommended == study.best_curve.model:
        sentences.append(say("cautions.least_bad"))
    return sentences


def context(study: Study, say: Wording) -> list[str]:
    """When Brazil and the state stop growing."""
    sentences = [say("context.intro", revision=study.place.context["revision"][0])]
    for (code,), area in study.place.context.group_by("state_code", maintain_order=True):
        year, people = area.sort("population").select("year", "population").row(-1)
        key = "context.growing" if year == area["year"].max() else "context.peak"
        sentences.append(say(key, area=area_name(say, code), year=year, population=people))
    return sentences


def history(study: Study, say: Wording) -> list[str]:
    first, last = study.place.censuses[0], study.place.last_census
    growth = yearly_growth(first.population, last.population, last.year - first.year)
    sentences = [say("history.trend", first=first, last=last, growth=growth)]
    if study.place.estimate:
        sentences.append(say("history.latest", **dict(study.place.estimate)))
    if not study.request.file.censuses:
        sentences.append(say("history.one_map"))
    return sentences


def curves(study: Study, say: Wording) -> list[str]:
    years = say.listing([census.year for census in study.place.censuses])
    sentences = [say("curves.intro", years=years, origin=_origin(study))]
    if "quadratic" not in study.assessments:
        sentences.append(say("curves.no_quadratic"))
    if not study.place.pipeline.is_empty():
        sentences.append(say("curves.pipeline"))
    return sentences


def urban(study: Study, say: Wording) -> list[str]:
    *_, before, census = study.place.censuses
    ceiling, until = study.request.file.urban_ceiling, study.request.last_year
    if census.urban_share is None:
        return [say("urban.unknown", year=census.year)]
    if study.urban_shares is not None:
        return _projected_split(study, say, study.urban_shares["year"][-1])
    pace = urbanisation_pace(census.urban_share, ceiling, until - census.year)
    values = {"year": census.year, "share": census.urban_share, "ceiling": ceiling}
    if pace <= 0:
        return [say("urban.held", **values)]
    sentences = [say("urban.rising", **values, last_year=until, pace=pace)]
    if before.urban_share is not None:
        past = urbanisation_pace(before.urban_share, census.urban_share, census.year - before.year)
        sentences.append(say("urban.past", pace=past))
        if is_hasty(pace, past):
            sentences.append(say("urban.hasty"))
    return sentences


def _projected_split(study: Study, say: Wording, projected_until: int) -> list[str]:
    census, last = study.place.last_census, study.design.row(-1, named=True)
    values = {"year": census.year, "share": census.urban_share, "last_year": last["year"]}
    return [
        say("urban.projected", **values, last_share=last["urban_share"]),
        *([say("urban.ends", year=projected_until)] if projected_until < last["year"] else []),
        say("urban.own_ceiling"),
    ]


def floating(study: Study, say: Wording) -> list[str]:
    total = study.floating.total
    if total is None:
        return [say("floating.unknown")]
    return [
        say("floating.size", total=total, share=total / study.place.last_census.population),
        *(
            [say("floating.growing", growth=growth)]
            if (growth := study.place.floating.growth)
            else []
        ),
        say("floating.included" if study.request.file.include_floating else "floating.excluded"),
    ]


def design(study: Study, say: Wording) -> list[str]:
    """What an engineer who reads only the last horizon would miss."""
    sentences = _earlier_peak(study, say, "design.peak")
    if estimate := study.place.estimate:
        for people in study.design.filter(year=estimate.year)["population"]:
            if people < _NOTICEABLY_BELOW * estimate.population:
                shortfall = estimate.population - people
                sentences.append(
                    say("design.below_estimate", year=estimate.year, shortfall=shortfall)
                )
    return [
        *sentences,
        say("design.of_band" if study.has_band else "design.of_curves"),
        say("design.review"),
    ]


def horizons(study: Study, say: Wording) -> list[tuple[str, int, int]]:
    """Each horizon's label, its design population, and that with the floating population."""
    ahead = (pl.col("year") - study.request.base_year).alias("years")
    return [
        (say("design.horizon" if years > 1 else "design.next_year", year=year, years=years), a, b)
        for year, years, a, b in study.milestones.select(
            "year", ahead, "design", "with_floating"
        ).rows()
    ]
