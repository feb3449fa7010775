"""Gather what the report shows, and write it."""

from dataclasses import dataclass
from pathlib import Path

import polars as pl

from povo.demography.geography import CODE, municipality_of, place_label
from povo.demography.municipal.methods import METHODS
from povo.schemas.manifest import Manifest
from povo.schemas.states import STATES
from povo.schemas.tables import outputs
from povo.schemas.tables.fpm import FPM
from povo.schemas.tables.territory import PLACES
from povo.tasks.publish.places import to_do
from povo.tasks.publish.report import TEXTS
from povo.tasks.publish.report.growth import BREAKS, growth_map, growth_of
from povo.tasks.publish.report.script_data import script_data
from povo.tasks.publish.results import Results
from povo.tasks.toolkit.pages import render_page
from povo.tasks.toolkit.step import step

_HERE = Path(__file__).parent
_NEAREST = 10


@dataclass(frozen=True, kw_only=True)
class Headline:
    """The run's municipalities, added up in the headline year."""

    people: int
    # Null unless every municipality has an urban figure.
    urban_share: float | None
    municipalities: int
    districts: int
    has_band: bool


@dataclass(frozen=True, kw_only=True)
class Brackets:
    """Rows of the table `fpm`."""

    sources: list[str]
    rising: pl.DataFrame
    falling: pl.DataFrame
    staying: int
    nearly_rising: pl.DataFrame
    nearly_falling: pl.DataFrame


@step(TEXTS("step"))
def write_report(path: Path, results: Results, manifest: Manifest) -> None:
    run, tables = results.run, results.tables
    say = TEXTS.wording(run.settings.language)
    names = dict(run.edition.names.iter_rows())
    growth = growth_of(run, tables[outputs.STATES]["state_code"].unique())
    page = render_page(
        _HERE / "report.html",
        say,
        manifest=manifest,
        about_method=METHODS[run.estimates.method].about.in_language(say.language),
        year=run.headline_year,
        states=STATES,
        only=[state.name for state in STATES.values() if state.uf in run.settings.state],
        label=lambda code: place_label(code, names.get(code)),
        tables={table.name: rows for table, rows in tables.items()},
        headline=_headline(results),
        growth=growth,
        map=growth and growth_map(growth, run.edition.meshes),
        breaks=BREAKS,
        to_do=to_do(tables[PLACES]),
        municipality_of=municipality_of,
        brackets=_brackets(tables[FPM]),
        data=script_data(results, growth, say),
    )
    path.write_text(page, encoding="utf-8")


def _headline(results: Results) -> Headline:
    places, districts = (
        results.tables[table].filter(year=results.run.headline_year)
        for table in (outputs.MUNICIPALITIES, outputs.DISTRICTS)
    )
    people, urban = pl.col("population").sum(), pl.col("urban")
    total, urban_share = places.select(
        people, pl.when(~urban.has_nulls()).then(urban.sum() / people).alias("share")
    ).row(0)
    has_band = results.tables[outputs.MUNICIPALITIES]["lower"].count() > 0
    return Headline(
        people=total,
        urban_share=urban_share,
        municipalities=places.height,
        districts=districts.height,
        has_band=has_band,
    )


def _brackets(fpm: pl.DataFrame) -> Brackets:
    change = pl.col("coefficient") - pl.col("previous_coefficient")

    def nearest(distance: str) -> pl.DataFrame:
        return fpm.drop_nulls(distance).sort(distance, CODE).head(_NEAREST)

    return Brackets(
        sources=fpm["previous_source"].unique().sort().to_list(),
        rising=fpm.filter(change > 0),
        falling=fpm.filter(change < 0),
        staying=fpm.filter(change == 0).height,
        nearly_rising=nearest("people_to_rise"),
        nearly_falling=nearest("people_to_fall"),
    )
