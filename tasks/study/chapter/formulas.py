"""The study's arithmetic as spreadsheet formulas, over the names that `inputs.py` defines.

Each mirrors a function of `demography/study/`, and a test has LibreOffice compare the two.
"""

from povo.schemas.tables.study import MAX_PEOPLE
from povo.schemas.text.language import UNKNOWN, Wording
from povo.tasks.study.analysis import Study

# Each curve's a, b and c.
COEFFICIENTS = {
    "arithmetic": ["last_people", "(last_people-prior_people)/(last_year-prior_year)"],
    "geometric": ["last_people", "(last_people/prior_people)^(1/(last_year-prior_year))"],
    "linear": ["INTERCEPT(people,census_x)", "SLOPE(people,census_x)"],
    "power": ["EXP(INTERCEPT(log_people,log_x))", "SLOPE(log_people,log_x)"],
    "exponential": ["EXP(INTERCEPT(log_people,census_x))", "SLOPE(log_people,census_x)"],
    "logarithmic": ["INTERCEPT(people,log_x)", "SLOPE(people,log_x)"],
    "quadratic": [f"INDEX(LINEST(people,powers_of_x),1,{place})" for place in (3, 2, 1)],
}
_CURVES = {
    "arithmetic": "{a}+{b}*({t}-last_year)",
    "geometric": "{a}*{b}^({t}-last_year)",
    "linear": "{a}+{b}*{x}",
    "power": "last_people*({x}/(last_year-origin))^{b}",
    "exponential": "{a}*EXP({b}*{x})",
    "logarithmic": "{a}+{b}*LN({x})",
    "quadratic": "{a}+{b}*{x}+{c}*{x}^2",
}


# The columns of the range `projection`.
PROJECTION = ("year", "population", "low", "high", "urban_share")


def quoted(text: str) -> str:
    return '"{}"'.format(text.replace('"', '""'))


def models(study: Study) -> list[str]:
    """What a reader may adopt. The name `adopted` is a position in this list."""
    curves: list[str] = [curve.model for curve in study.curves]
    return curves if study.place.projection.is_empty() else [*curves, "pipeline"]


def adopts_projection(study: Study) -> str:
    return f"adopted>{len(study.curves)}"


def residents(study: Study, say: Wording, model: str, year: str) -> str:
    """A model's people in the year that the cell `year` holds."""
    if model == "pipeline":
        first, last = study.place.projection["year"][[0, -1]]
        no_data = quoted(say("alerts.no_data"))
        return f"IF(OR({year}<{first},{year}>{last}),{no_data},{_projected(year, 'population')})"
    names = {letter: f"{model}_{letter}" for letter in "abc"}
    curve = _CURVES[model].format(t=year, x=f"({year}-origin)", **names)
    return f"IF({year}=last_year,last_people,ROUND({curve},0))"


def design(study: Study, say: Wording) -> dict[str, str]:
    """The columns of `design_population`. `{urban}` stands for that cell of the same row."""
    unknown, impossible = quoted(UNKNOWN), quoted(say("alerts.impossible"))

    def given(figure: str, formula: str) -> str:
        return f"IF(ISNUMBER({figure}),{formula},{unknown})"

    def possible(model: str) -> str:
        people = residents(study, say, model, "{year}")
        if model == "pipeline":
            return people
        return f"IF(OR({people}<1,{people}>{MAX_PEOPLE}),{impossible},{people})"

    def case(extreme: str, bound: str) -> str:
        curves = ",".join(residents(study, say, model, "{year}") for model in study.case_curves)
        formula = f"MAX({extreme}({{population}},{curves}),0)"
        if study.place.projection[bound].count():
            band = given(_projected("{year}", bound), _projected("{year}", bound))
            formula = f"IF({adopts_projection(study)},{band},{formula})"
        return given("{population}", formula)

    share = _urban_share(study)
    floating = "ROUND(floating*(1+floating_growth)^({year}-last_year),0)"
    return {
        "population": f"CHOOSE(adopted,{','.join(map(possible, models(study)))})",
        "growth": f"IFERROR({{population}}/{{above_population}}-1,{unknown})",
        "urban_share": share,
        "urban": given(f"{{population}}*{share}", f"ROUND({{population}}*{share},0)"),
        "rural": given("{urban}", "{population}-{urban}"),
        "floating": floating,
        "design": f"IF(ISNUMBER({{population}}),{{population}}+{floating},{{population}})",
        "low": case("MIN", "low"),
        "high": case("MAX", "high"),
    }


def _urban_share(study: Study) -> str:
    """Under Povo's projection, which follows no census, the line starts from the study's own."""
    start = f"IF({adopts_projection(study)},study_share,last_urban/last_people)"
    first = f"IF({adopts_projection(study)},{study.place.last_census.year},last_year)"
    part = f"MIN(({{year}}-{first})/(last_horizon-{first}),1)"
    line = f"{start}+MAX(urban_ceiling-{start},0)*{part}"
    share = f"IF({start}>1,{quoted(UNKNOWN)},{line})"
    if study.urban_shares is None:
        return share
    first_year, last_year = study.urban_shares["year"][[0, -1]]
    held = f"MEDIAN({first_year},{{year}},{last_year})"
    return f"IF(ISNUMBER(urban_ceiling),{share},{_projected(held, 'urban_share')})"


def alerts(study: Study, say: Wording) -> str:
    """What a reader who has changed the inputs must know. It is empty until then."""
    census, own = study.place.last_census, adopts_projection(study)
    conditions = {
        "changed": "changed",
        "order": "OR(last_year<=prior_year,last_year<MAX(years),last_year>base_year)",
        "urban": "last_urban>last_people",
        "short": f"last_horizon-last_year>{study.request.last_year - census.year}",
    }
    end = study.place.projection["year"].last()
    if end is not None:
        conditions["projection"] = f"AND({own},census_changed)"
        conditions["horizon"] = f"AND({own},last_horizon>{end!s})"
    if study.urban_shares is not None:
        conditions["shares"] = f"AND(census_changed,NOT({own}),NOT(ISNUMBER(urban_ceiling)))"
    return "&".join(
        f'IF({condition},{quoted(say(f"alerts.{key}", year=end) + " ")},"")'
        for key, condition in conditions.items()
    )


def _projected(year: str, column: str) -> str:
    return f"VLOOKUP({year},projection,{PROJECTION.index(column) + 1},FALSE)"
