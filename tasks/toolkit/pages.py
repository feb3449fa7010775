"""HTML pages that are one file, work offline, and escape whatever they are given."""

from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from povo.schemas.text.language import Wording

SHARED_TEMPLATES = Path(__file__).parent / "templates"


def render_page(template: Path, say: Wording, **context: object) -> str:
    """Fill a template that extends `base.html`. It may include the files beside it.

    Templates get `say`, and its formats as the filters `number`, `percent` and `listing`.
    """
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
    )
    return environment.get_template(template.name).render(context)
