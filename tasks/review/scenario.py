"""Review a scenario's paths."""

from collections.abc import Iterable

from povo.schemas.settings.scenario import EVERY_YEAR, Scenario
from povo.schemas.text.language import Text
from povo.tasks.review import TEXTS
from povo.tasks.toolkit.lists import some


def early_points(scenario: Scenario, years: Iterable[int], start: int) -> list[Text]:
    """A path's point before the start is often a mistyped year, and makes the path leap."""
    if not (early := sorted(year for year in years if EVERY_YEAR < year < start)):
        return []
    return [
        TEXTS("notice.early_point", file=scenario.files[0].name, years=some(early), start=start)
    ]
