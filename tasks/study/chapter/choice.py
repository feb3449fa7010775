"""The case for the recommended model: its rule, its reasons, its evidence and its caveat."""

from povo.demography.municipal.methods.trend import PARTS
from povo.demography.study import curve_choice
from povo.demography.study.curves import yearly_growth
from povo.schemas.text.language import Wording
from povo.tasks.study.analysis import Study
from povo.tasks.study.chapter import prose

# Mean errors on the census of 2022, as `benchmarks/study_choice.py` measures them.
MEAN_ERRORS = {"pipeline": 0.079, "power": 0.085, "rule": 0.090}

_TERM = "{weight:.1f} · r{index} · ({damping:.2f} + {damping:.2f}^(2) + … + {damping:.2f}^(h))"


def rule(study: Study, say: Wording) -> list[str]:
    """The limits that the curves are judged by, and what decides."""
    limits = say(
        "choice.limits",
        slowest=curve_choice.SLOWEST_GROWTH,
        fastest=curve_choice.FASTEST_GROWTH,
        fit=curve_choice.WORST_FIT,
        gap=curve_choice.WIDEST_GAP,
    )
    return [limits, say("choice.by_backtest" if study.recommended == "pipeline" else "choice.rule")]


def recommendation(study: Study, say: Wording) -> list[str]:
    """The recommended model, and then its reasons."""
    is_own = study.recommended == "pipeline"
    return [
        *(_for_the_projection(study, say) if is_own else _for_a_curve(study, say)),
        say("choice.evidence" if is_own else "choice.curve_evidence", **MEAN_ERRORS),
        say("choice.caveat", years=study.request.last_year - study.place.last_census.year),
        *_disagreement(study, say),
    ]


def _for_the_projection(study: Study, say: Wording) -> list[str]:
    estimate, until = study.place.estimate, study.request.last_year
    start = estimate or study.place.last_census
    people = dict(study.place.pipeline["year", "population"].rows())
    growth = yearly_growth(people.get(start.year), people[until], until - start.year)
    return [
        say("choice.own"),
        say("choice.starts", **dict(estimate)) if estimate else say("choice.starts_adjusted"),
        say("choice.implies", growth=growth, first=start.year, year=until),
    ]


def _for_a_curve(study: Study, say: Wording) -> list[str]:
    best, estimate, until = study.best_curve, study.place.estimate, study.request.last_year
    return [
        say("choice.recommendation", model=prose.model_name(say, best.model)),
        say("choice.exact" if best.fit_error is None else "choice.fit", error=best.fit_error),
        say("choice.near", gap=best.estimate_gap, **dict(estimate))
        if estimate
        else say("choice.no_estimate"),
        say("choice.plausibility", growth=best.growth, reach=best.reach, year=until),
        *([say("choice.least_bad")] if best.objection else []),
    ]


def _disagreement(study: Study, say: Wording) -> list[str]:
    """The curves that pass every test and still end far from the recommendation."""
    last = study.at_last_horizon
    recommended = last[study.recommended]
    passed = [model for model, curve in study.assessments.items() if not curve.objection]
    if not passed:
        return [say("choice.none_passes")] if study.recommended == "pipeline" else []
    gaps = {model: last[model] / recommended - 1 for model in sorted(passed, key=last.__getitem__)}
    curves = [
        say("choice.departs", model=prose.model_name(say, model), people=last[model], gap=gap)
        for model, gap in gaps.items()
        if abs(gap) > curve_choice.DISAGREEMENT
    ]
    if not curves:
        return []
    year = study.request.last_year
    return [say("choice.disagree", year=year, people=recommended, curves="; ".join(curves))]


def equations(study: Study, say: Wording) -> list[str]:
    """The recommended model's formula, with its exponents written as `^(...)`."""
    if study.recommended != "pipeline":
        curves = (curve for curve in study.curves if curve.model == study.recommended)
        return [prose.equation(study, say, curve) for curve in curves]
    terms = " + ".join(
        say.format(_TERM, weight=weight, damping=damping, index=index)
        for index, (weight, damping) in zip("₁₂", PARTS.values(), strict=True)
    )
    return ["P = k · E · s", f"ln s = ln s₀ + {terms} + c"]


def symbols(study: Study, say: Wording) -> list[str]:
    """What the letters of that formula stand for. The curves' are explained with the curves."""
    if study.recommended != "pipeline":
        return []
    return [say("choice.symbols", year=study.place.last_census.year)]


def override(study: Study, say: Wording) -> list[str]:
    if study.adopted == study.recommended:
        return []
    return [say("choice.override", model=prose.model_name(say, study.adopted))]
