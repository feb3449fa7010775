import tomllib

import pytest

from povo.schemas.settings.scenario import ScenarioOptions
from povo.tasks.publish.report import TEXTS
from povo.tasks.publish.report.assumptions import assumptions
from tests.paths import EXAMPLES


def said(toml, language="en"):
    options = ScenarioOptions.model_validate(tomllib.loads(toml))
    return assumptions(options, None, TEXTS.wording(language))


def test_each_block_is_put_into_words():
    toml = """
    start = 2025
    mortality = { sex = "male", e0 = { 2030 = 75.5, 2050 = 80 } }
    migration = { states = ["PR", "SC"], internal = 12000, scale = 0.5 }
    """
    assert said(toml)[:-1] == [
        "It equals the baseline up to 2025.",
        "All states: life expectancy at birth (men) is 75.5 in 2030 and 80 from 2050 on.",
        "PR and SC: yearly net migration with the other states is +12,000 in every year, in all.",
        "PR and SC: any other net migration is 50% of the baseline's.",
    ]


@pytest.mark.parametrize("name", ["ibge-2002", "rebuild-2018", "no-migration"])
def test_every_example_assumes_something(name):
    assert len(said((EXAMPLES / f"{name}.toml").read_text(encoding="utf-8"), "pt")) > 1
