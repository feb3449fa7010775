"""HTML pages that are one file, work offline, and escape whatever they are given."""

from datetime import datetime
from pathlib import Path
from zoneinfo import ZoneInfo

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from povo.demography.calendar import TIME_ZONE
from povo.schemas.text.language import Wording

SHARED_TEMPLATES = Path(__file__).parent / "templates"


def render_page(template: Path, say: Wording, **context: object) -> str:
    """Fill a template that extends `base.html`. It may include the files beside it.

    Templates get `say`, and its formats as the filters `number`, `percent`, `listing` and `moment`.
    """

    def moment(at: datetime) -> str:
        local = at.astimezone(ZoneInfo(TIME_ZONE))
        return f"{say.date(local)}, {local:%H:%M}"

    environment = Environment(
        loader=FileSystemLoader([template.parent, SHARED_TEMPLATES]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals["say"] = say
    environment.filters.update(
        number=say.number,
        percent=say.percent,
        listing=say.listing,
        moment=moment,
    )
    return environment.get_template(template.name).render(context)
