"""The study's arithmetic as spreadsheet formulas, over the names that `live.py` defines.

Each mirrors a function of `demography/study/`, and a test has LibreOffice compare the two.
"""

from collections.abc import Sequence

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


def residents(model: str, year: str) -> str:
    """A model's people in the year that the cell `year` holds."""
    if model == "pipeline":
        return _projected(year, 2)
    names = {letter: f"{model}_{letter}" for letter in "abc"}
    curve = _CURVES[model].format(t=year, x=f"({year}-origin)", **names)
    return f"IF({year}=last_year,last_people,ROUND({curve},0))"


def design(adopted: str, case_curves: Sequence[str], year: str) -> dict[str, str]:
    """The columns of `design_population` that the spreadsheet can redo."""
    people = residents(adopted, year)
    part = f"MIN(({year}-last_year)/(last_horizon-last_year),1)"
    share = f"last_share+MAX(urban_ceiling-last_share,0)*{part}"
    urban, floating = (
        f"ROUND({people}*({share}),0)",
        f"ROUND(floating*(1+floating_growth)^({year}-last_year),0)",
    )
    cases = ",".join([people, *(residents(model, year) for model in case_curves)])
    return {
        "population": people,
        "growth": f"{people}/{residents(adopted, f'({year}-1)')}-1",
        "urban_share": share,
        "urban": urban,
        "rural": f"{people}-{urban}",
        "floating": floating,
        "design": f"{people}+{floating}",
        "low": f"MIN({cases})" if case_curves else _projected(year, 3),
        "high": f"MAX({cases})" if case_curves else _projected(year, 4),
    }


def _projected(year: str, column: int) -> str:
    return f"VLOOKUP({year},projection,{column},FALSE)"
