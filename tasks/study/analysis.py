"""From a place's figures to its design population."""

from dataclasses import dataclass

import polars as pl

from povo.demography.study.curve_choice import Assessment, assess, recommend
from povo.demography.study.curves import Curve, fit_curves, project_curves
from povo.demography.study.design import design_population
from povo.demography.study.floating import FloatingPopulation, floating_population, grown
from povo.schemas.problems import DataError, UsageError
from povo.schemas.settings.study_file import StudyModel
from povo.schemas.tables.study import STUDY_PROJECTIONS
from povo.tasks.study import TEXTS
from povo.tasks.study.place import Place
from povo.tasks.study.request import Request
from povo.tasks.toolkit.step import step
from povo.tasks.toolkit.validate import validated


@dataclass(frozen=True, kw_only=True)
class Study:
    """Everything that a study's page and workbook say."""

    request: Request
    place: Place
    curves: list[Curve]
    # STUDY_PROJECTIONS.
    projections: pl.DataFrame
    assessments: dict[str, Assessment]
    # The curve that the rule prefers. It is recommended only where Povo's projection is not.
    best_curve: Assessment
    recommended: StudyModel
    adopted: StudyModel
    floating: FloatingPopulation
    # The low and the high case are Povo's band, or else the range of these and the adopted model.
    has_band: bool
    case_curves: list[str]
    # The urban shares of Povo's projection, or None where the share goes to a ceiling.
    urban_shares: pl.DataFrame | None
    # The adopted model, yearly, with `low` and `high`: see `design_population`. `with_floating`
    # counts the floating population, whether the design population does or not.
    design: pl.DataFrame

    @property
    def milestones(self) -> pl.DataFrame:
        """The design population at each horizon."""
        return self.design.filter(pl.col("year").is_in(self.request.horizon_years))

    @property
    def at_last_horizon(self) -> dict[str, int]:
        """The residents by each model that reaches it."""
        own = self.place.pipeline.with_columns(model=pl.lit("pipeline"))
        models = pl.concat([self.projections, own], how="diagonal_relaxed")
        return dict(models.filter(year=self.request.last_year)["model", "population"].rows())


@step(TEXTS("step.models"))
def study_place(request: Request, place: Place) -> Study:
    """Fit the curves, adopt one, and add the urban share and the floating population."""
    until = request.last_year
    censuses = place.history.filter(source="census")
    curves = fit_curves(censuses)
    projections = validated(STUDY_PROJECTIONS, project_curves(curves, censuses, until))
    assessments = [assess(curve, censuses, place.estimate, until) for curve in curves]
    best_curve = recommend(assessments)
    if best_curve is None:
        raise DataError(TEXTS.fault("refusal.no_curve", year=until).at(place.name))
    by_model: dict[str, Assessment] = {curve.model: curve for curve in assessments}
    is_projected = not request.file.censuses and until in place.pipeline["year"]
    recommended: StudyModel = "pipeline" if is_projected else best_curve.model
    adopted = request.file.model or recommended
    residents = (
        _pipeline(place, until)
        if adopted == "pipeline"
        else _curve(adopted, projections, by_model.get(adopted))
    )
    case_curves: list[str] = [
        c.model for c in assessments if not c.excess_growth or c is best_curve
    ]
    has_band = "low" in residents and residents["low"].count() > 0
    if not has_band:
        residents = _with_cases(residents, projections.filter(pl.col("model").is_in(case_curves)))
    floating = floating_population(place.floating)
    if request.file.include_floating and floating.total is None:
        raise UsageError(TEXTS("refusal.no_floating", place=place.name))
    added = floating.total if request.file.include_floating else 0
    urban_shares = _urban_shares(request, place)
    growth, years = place.floating.growth, pl.col("year") - place.last_census.year
    design = design_population(
        residents,
        place.last_census,
        request.file.urban_ceiling,
        added or 0,
        growth,
        urban_shares=urban_shares,
    ).with_columns(with_floating=pl.col("population") + grown(floating.total or 0, growth, years))
    return Study(
        request=request,
        place=place,
        curves=curves,
        projections=projections,
        assessments=by_model,
        best_curve=best_curve,
        recommended=recommended,
        has_band=has_band,
        case_curves=case_curves,
        urban_shares=urban_shares,
        adopted=adopted,
        floating=floating,
        design=design,
    )


def _urban_shares(request: Request, place: Place) -> pl.DataFrame | None:
    """Povo's shares start from the folder's census, and give way to a ceiling that is stated."""
    file = request.file
    is_own = file.censuses or "urban_ceiling" in file.model_fields_set
    return None if is_own or place.last_census.urban is None else place.urban_shares


def _with_cases(residents: pl.DataFrame, curves: pl.DataFrame) -> pl.DataFrame:
    """The lowest and the highest of the `curves` and the adopted projection."""
    series, people = residents["year", "population"], pl.col("population")
    both = pl.concat([series, curves["year", "population"]])
    cases = both.group_by("year").agg(low=people.min(), high=people.max())
    return series.join(cases, "year", validate="1:1")


def _curve(model: str, projections: pl.DataFrame, assessment: Assessment | None) -> pl.DataFrame:
    if assessment is None:
        raise UsageError(TEXTS("refusal.three_censuses", model=model))
    if assessment.impossible_from is not None:
        raise UsageError(TEXTS("refusal.impossible", model=model, year=assessment.impossible_from))
    return projections.filter(model=model).drop("model")


def _pipeline(place: Place, until: int) -> pl.DataFrame:
    if until not in place.pipeline["year"]:
        raise UsageError(TEXTS("refusal.no_pipeline", place=place.name, year=until))
    return place.pipeline
