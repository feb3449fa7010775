"""A form reads numbers and dates as a CSV file's cells are read."""

from datetime import date

import pytest
from pydantic import ValidationError

from povo.schemas.settings.operator import ChangeSettings
from povo.schemas.settings.rates import RatesSettings
from povo.schemas.settings.run import RunSettings

PLACES = {"origin": "1", "destination": "2", "effective_date": "2026-01-31", "action": "withdraw"}


def read(field, given):
    if field in ChangeSettings.model_fields:
        return getattr(ChangeSettings(**PLACES | {field: given}), field)
    model = RunSettings if field in RunSettings.model_fields else RatesSettings
    return getattr(model(**{field: given}), field)


@pytest.mark.parametrize(
    ("field", "forms", "value"),
    [
        ("people", ["4.000", "4,000", " 4 000 ", "4000", "4.000,00", 4000, 4000.0], 4000),
        ("people", ["1.234.567"], 1_234_567),
        ("share", ["1%", "1 %", "0,01", "0.01", "1,0%", 0.01], 0.01),
        ("share", ["0,125", "12,5%"], 0.125),
        ("share", ["1", "100%", 1], 1),
        (
            "effective_date",
            ["02/01/2026", "2/1/2026", "02-01-2026", "02.01.2026", "2026-01-02", "20260102"],
            date(2026, 1, 2),
        ),
        ("fpm_fund", ["240.900.000.000", "240.900.000.000,00", "240.9e9", 240.9e9], 240.9e9),
        ("urban_ceiling", ["0,85", "85%", 0.85], 0.85),
        ("sex_ratio_at_birth", ["1,05", "1,050", "1.050", 1.05], 1.05),
    ],
)
def test_each_way_of_writing_it_gives_the_value(field, forms, value):
    assert [read(field, form) for form in forms] == [value] * len(forms)


@pytest.mark.parametrize(
    ("field", "given", "words"),
    [
        ("people", "4,5", "a whole number"),
        ("people", "4 mil", "a whole number"),
        ("people", "0", "greater than 0"),
        ("share", "10", "less than or equal to 1"),
        ("share", "metade", "a percentage"),
        ("effective_date", "31/02/2026", "day first"),
        ("effective_date", "01/02/26", "day first"),
    ],
)
def test_what_could_be_misread_is_refused(field, given, words):
    with pytest.raises(ValidationError, match=words):
        read(field, given)
