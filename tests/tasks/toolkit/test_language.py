import datetime as dt
import tomllib
from pathlib import Path
from string import Formatter

import pytest

from povo.tasks.toolkit import language
from povo.tasks.toolkit.language import Wording


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("en", ["−1,234,567.9", "+12.35%", "0.0%", "–", "1 July 2024", "1991, 2000 and 2010"]),
        (
            "pt",
            ["−1.234.567,9", "+12,35%", "0,0%", "–", "1º de julho de 2024", "1991, 2000 e 2010"],
        ),
    ],
)
def test_formats(code, expected):
    say = Wording(code)
    assert [
        say.number(-1234567.89, 1),
        say.percent(0.12346, 2, signed=True),
        say.percent(-0.00001),
        say.number(None),
        say.date(dt.date(2024, 7, 1)),
        say.listing([1991, 2000, 2010]),
    ] == expected


def test_a_text_localises_numbers_and_leaves_years_and_names_alone(tmp_path):
    texts = tmp_path / "texts.toml"
    texts.write_text('a.b.en = ""\na.b.pt = "{place}, {year}: {people:,}"')
    said = Wording("pt", texts)("a.b", place="Xique-Xique {x}", year=2010, people=45536)
    assert said == "Xique-Xique {x}, 2010: 45.536"


def _pairs(entry, key=""):
    if any(isinstance(value, str) for value in entry.values()):
        yield key, entry
    else:
        for name, value in entry.items():
            yield from _pairs(value, f"{key}.{name}")


def test_every_text_has_both_languages_with_the_same_fields():
    for file in Path(language.__file__).parents[1].rglob("*texts.toml"):
        for key, pair in _pairs(tomllib.loads(file.read_text(encoding="utf-8"))):
            assert set(pair) == {"en", "pt"}, (file, key)
            en, pt = ({field[1] for field in Formatter().parse(text)} for text in pair.values())
            assert en - {None} == pt - {None}, (file, key)
