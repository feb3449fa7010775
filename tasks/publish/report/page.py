"""Gather what the report shows, and write it."""

from pathlib import Path

from markupsafe import Markup

from povo.demography.geography import municipality_of, place_label
from povo.demography.municipal.methods import METHODS
from povo.schemas.manifest import Manifest
from povo.schemas.states import STATES
from povo.schemas.tables import outputs
from povo.schemas.tables.official import OFFICIAL
from povo.tasks.publish.official.figures import in_force
from povo.tasks.publish.report import TEXTS
from povo.tasks.publish.report.assumptions import assumptions
from povo.tasks.publish.report.growth import BREAKS, growth_map, growth_of
from povo.tasks.publish.report.packing import as_json
from povo.tasks.publish.report.script_data import script_data
from povo.tasks.publish.report.series import WHOLE, municipal_years
from povo.tasks.publish.report.views import View
from povo.tasks.publish.results import Results
from povo.tasks.toolkit.pages import render_page
from povo.tasks.toolkit.step import step

# Small enough to send by e-mail, and to open on a phone.
MOST_BYTES = 9_900_000

_HERE = Path(__file__).parent
# Where the yearly figures go, once the rest of the page has shown how much room they have. Every
# name is escaped, so none can look like this.
_YEARLY = "<yearly>"


@step(TEXTS("step"))
def write_report(path: Path, results: Results, manifest: Manifest) -> None:
    run, tables = results.run, results.tables
    say = TEXTS.wording(run.settings.language)
    names = dict(run.edition.names.iter_rows())
    states = tables[outputs.STATES]["state_code"].unique().sort()
    growth, scenario = growth_of(run, states), run.states.scenario
    # The one state of a run is its whole.
    areas = [WHOLE, *states] if len(states) > 1 else [WHOLE]
    views = [View(results, growth, area) for area in areas]
    page = render_page(
        _HERE / "report.html",
        say,
        manifest=manifest,
        about_method=METHODS[run.estimates.method].about.in_language(say.language),
        year=run.headline_year,
        states=STATES,
        only=[state.name for state in STATES.values() if state.uf in run.settings.state],
        label=lambda code: place_label(code, names.get(code)),
        views=views,
        tables=views[0].tables,
        has_band=tables[outputs.MUNICIPALITIES]["total_lower"].count() > 0,
        scenario=scenario,
        assumptions=assumptions(scenario.options, run.split.local, say) if scenario else [],
        growth=growth,
        map=growth and growth_map(growth, run.edition.meshes),
        breaks=BREAKS,
        municipality_of=municipality_of,
        in_force=in_force(tables[OFFICIAL], run.edition.year),
        data=Markup(as_json(script_data(results, growth, say))),
        yearly=Markup(_YEARLY),
    )
    yearly = municipal_years(results, room=MOST_BYTES - len(page.encode()))
    path.write_bytes(page.replace(_YEARLY, as_json(yearly)).encode())
