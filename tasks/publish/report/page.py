"""Gather what the report shows, and write it."""

from dataclasses import dataclass
from pathlib import Path

import polars as pl

from povo.demography.geography import CODE, municipality_of, place_label
from povo.demography.municipal.methods import METHODS
from povo.schemas.manifest import Manifest
from povo.schemas.states import STATES
from povo.schemas.tables import outputs
from povo.schemas.tables.official import OFFICIAL
from povo.schemas.tables.table import Tables
from povo.schemas.tables.territory import PLACES
from povo.schemas.text.language import Text
from povo.tasks.publish.official.audit import audit_of
from povo.tasks.publish.official.figures import in_force
from povo.tasks.publish.official.fpm import fund_note, leading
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
    # IBGE's figure for them, if it has one for each.
    official: int | None
    # Null unless every municipality has an urban figure.
    urban_share: float | None
    municipalities: int
    districts: int
    has_band: bool


@dataclass(frozen=True, kw_only=True)
class Brackets:
    """Rows of the table `fpm_official`, or of `fpm` where that has none."""

    # The keys of the texts that say whose figures these are, and whose those of the year before.
    rests_on: list[str]
    # Which fund the reais are out of, if there are any.
    fund: Text | None
    is_compared: bool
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
        brackets=_brackets(tables, run.settings.fpm_fund),
        audit=audit_of(tables, run.settings.fpm_fund),
        in_force=in_force(tables[OFFICIAL], run.edition.year),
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
    official = results.tables[OFFICIAL].filter(year=results.run.headline_year)
    has_all = places.join(official, CODE, "anti").is_empty()
    return Headline(
        people=total,
        official=int(official["population"].sum()) if has_all else None,
        urban_share=urban_share,
        municipalities=places.height,
        districts=districts.height,
        has_band=has_band,
    )


def _brackets(tables: Tables, fund: float) -> Brackets:
    fpm = leading(tables.__getitem__)
    official, estimated = fpm.filter("is_official"), fpm.filter(~pl.col("is_official"))
    sources = "_and_".join(estimated["previous_source"].unique().sort())
    rests_on = {
        "on_release": official.height,
        "elsewhere": official.height and estimated.height,
        f"against_{sources}": estimated.height,
    }
    change = pl.col("coefficient") - pl.col("previous_coefficient")

    def nearest(distance: str) -> pl.DataFrame:
        return fpm.drop_nulls(distance).sort(distance, CODE).head(_NEAREST)

    return Brackets(
        rests_on=[key for key, applies in rests_on.items() if applies],
        fund=fund_note(fund) if fpm["annual_reais"].count() else None,
        is_compared=fpm["previous_coefficient"].count() > 0,
        rising=fpm.filter(change > 0),
        falling=fpm.filter(change < 0),
        staying=fpm.filter(change == 0).height,
        nearly_rising=nearest("people_to_rise"),
        nearly_falling=nearest("people_to_fall"),
    )
