"""Numbers and dates as people write them, in a cell or a form. What cannot be read becomes null."""

import polars as pl

_MARK = r"(?:\(\s*(?:[0-9]{1,2}|\*+)\s*\)|\*+|⁽?[⁰¹²³⁴-⁹]+⁾?)"
# `(1)`, `(6)(7)`, `(*)`, `*` or `¹` before or after a count or a name.
FOOTNOTE_MARKS = rf"^(?:{_MARK}\s*)+|(?:\s*{_MARK})+$"
# One separator before three digits: 1.234 is a thousand in Brazil and a fraction elsewhere.
AMBIGUOUS_NUMBER = r"^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$"
_FLOAT_NOISE = 1e-12
_EXPONENT = r"(?:[eE][-+]?[0-9]+)?"
_DATE_FORMS = (
    r"^(?<year>[0-9]{4})[-/.](?<month>[0-9]{1,2})[-/.](?<day>[0-9]{1,2})(?:[ T][0-9].*)?$",
    r"^(?<day>[0-9]{1,2})[-/.](?<month>[0-9]{1,2})[-/.](?<year>[0-9]{4})(?:[ T][0-9].*)?$",
    r"^(?<year>[0-9]{4})(?<month>[0-9]{2})(?<day>[0-9]{2})$",
)


def without_marks(texts: pl.Series) -> pl.Series:
    return texts.str.replace_all(FOOTNOTE_MARKS, "")


def parse_counts(texts: pl.Series) -> pl.Series:
    """Whole numbers, as in `1234`, `1.234`, `1 234`, `1234.0` or `1.234(2)`.

    A fraction is null, unless it is a float's noise. So is `1.23457E+06`, in which a spreadsheet
    has dropped digits; R's `1e+05` has dropped none.
    """
    plain = texts.cast(pl.Int64, strict=False)
    if plain.null_count() == texts.null_count():
        return plain
    texts = _bare(texts)
    # Only a column that writes 5000 as 5000.0 can mean a fraction by 1.234.
    marks = decimal_marks(texts.filter(texts.str.contains(r"[.,]0+$")))
    if texts.str.contains(r"^[0-9]{1,3}\.[0-9]{3}$").any() and "." not in marks:
        marks += ","  # One column does not group its thousands in two ways.
    numbers = _parse(texts, marks)
    scientific = texts.str.extract_groups(r"(?:[.,]([0-9]+))?[eE]\+?([0-9]{1,3})$").struct
    decimals = scientific[0].str.len_chars().fill_null(0)
    from_r = texts.str.contains("e", literal=True) & (decimals <= 1)
    rounded = (decimals < scientific[1].cast(pl.UInt32)) & ~from_r
    is_whole = (numbers - numbers.round()).abs() <= _FLOAT_NOISE * numbers.abs()
    numbers = numbers.round()
    exact = is_whole & (numbers.abs() < 2**53) & ~rounded.fill_null(False)
    return pl.select(pl.when(exact).then(numbers)).to_series().cast(pl.Int64).alias(texts.name)


def parse_decimals(texts: pl.Series, thousands: bool = False) -> pl.Series:
    """Numbers with a decimal point or comma, as in `0.25`, `0,25`, `1.234,5` or `2.5e-4`.

    `1.234` is a fraction, unless `thousands` is set and no cell uses that mark for decimals.
    """
    plain = texts.cast(pl.Float64, strict=False)
    all_read = plain.null_count() == texts.null_count() and plain.is_finite().all()
    if all_read and not (thousands and texts.str.contains(AMBIGUOUS_NUMBER).any()):
        return plain
    texts = _bare(texts)
    return _parse(texts, decimal_marks(texts) if thousands else ".,")


def parse_fractions(texts: pl.Series) -> pl.Series:
    """Decimals, of which `16%` is 0.16."""
    numbers = parse_decimals(texts.str.strip_suffix("%").str.strip_chars_end())
    return (numbers / 100).round(14).zip_with(texts.str.ends_with("%"), numbers)


def parse_dates(texts: pl.Series) -> pl.Series:
    """Dates as `2025-01-31`, `20250131` or, day first, `31/01/2025`."""

    def date(form: str) -> pl.Expr:
        parts = pl.lit(texts).str.extract_groups(form).struct
        iso = pl.concat_str([parts.field(part) for part in ("year", "month", "day")], separator="-")
        return iso.str.to_date("%Y-%m-%d", strict=False)

    return pl.select(pl.coalesce(map(date, _DATE_FORMS))).to_series().alias(texts.name)


def _bare(texts: pl.Series) -> pl.Series:
    """Without footnote marks, or the apostrophe that makes a spreadsheet keep a number as text."""
    return without_marks(texts).str.strip_prefix("'").str.replace("^[−–]", "-")


def _written_with(decimal_mark: str) -> str:
    """The pattern of a number that has this decimal mark, or none."""
    separators = ",' " if decimal_mark == "." else ".' "
    grouped = "|".join(rf"[1-9][0-9]{{0,2}}(?:[{mark}][0-9]{{3}})+" for mark in separators)
    decimals = rf"(?:[{decimal_mark}][0-9]+)?"
    return rf"^[-+]?(?:(?:{grouped}){decimals}|[0-9]*{decimals}{_EXPONENT})$"


def decimal_marks(texts: pl.Series) -> str:
    """The marks that some cell uses for decimals beyond doubt."""
    certain = texts.filter(~texts.str.contains(AMBIGUOUS_NUMBER))
    return "".join(
        mark
        for mark in ".,"
        if (certain.str.contains(_written_with(mark)) & certain.str.contains(f"[{mark}]")).any()
    )


def _parse(texts: pl.Series, marks: str) -> pl.Series:
    """Read each cell in the one way that it allows; the decimal `marks` decide an ambiguous one."""
    text = pl.lit(texts)
    grouped = text.str.contains(AMBIGUOUS_NUMBER)
    for mark in marks:
        grouped &= ~text.str.contains(mark, literal=True)
    number = (
        pl.when(grouped)
        .then(text.str.replace("[.,]", ""))
        .when(text.str.contains(_written_with(",")) & ~text.str.contains(r"^[^.]*\.[0-9]+$"))
        .then(text.str.replace_all("[.' ]", "").str.replace(",", "."))
        .when(text.str.contains(_written_with(".")))
        .then(text.str.replace_all("[,' ]", ""))
        .cast(pl.Float64, strict=False)
    )
    return pl.select(pl.when(number.is_finite()).then(number)).to_series().alias(texts.name)
