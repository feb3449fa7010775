import datetime as dt
import pickle

import pytest

from povo.schemas.problems import DataError, Fault
from povo.schemas.settings.run import RunSettings
from povo.schemas.text.language import Text, Wording, speaking, translated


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


def test_a_text_within_a_text_is_in_the_same_language(tmp_path):
    texts = tmp_path / "texts.toml"
    texts.write_text('a.en = "{what} on {day:date}"\na.pt = "{what} em {day:date}"')
    said = translated(texts, "a", what=Text("births", "nascimentos"), day=dt.date(2025, 3, 2))
    assert said == Text("births on 2 March 2025", "nascimentos em 2 de março de 2025")


def test_an_error_keeps_the_language_in_which_it_was_raised():
    fault = Fault(Text("is empty.", "está vazio."), Text("Fill it.", "Preencha-o."))
    with speaking("pt"):
        error = DataError(fault.at("a.xls", "Plan1", row=2, column="ano", value="x"))
    assert (
        str(error)
        == "a.xls, aba Plan1, linha 2, coluna ano: encontrado “x”: está vazio. Preencha-o."
    )
    assert str(fault) == "is empty. Fill it."
    assert pickle.loads(pickle.dumps(error)).faults == error.faults


@pytest.mark.parametrize(
    ("variable", "language"), [("", "en"), ("pt", "pt"), ("pt_BR.UTF-8", "pt"), ("EN", "en")]
)
def test_the_environment_gives_the_default_language(monkeypatch, variable, language):
    monkeypatch.setenv("POVO_LANGUAGE", variable)
    assert RunSettings().language == language
    assert RunSettings(language="en").language == "en"
