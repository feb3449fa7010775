"""Write the results of `povo rates` in one step, and say what they hold."""

import json
from collections import defaultdict
from collections.abc import Sequence

import polars as pl

from povo.demography.rates.areas import Place
from povo.schemas.problems import DataError, Fault
from povo.schemas.settings.rates import RatesSettings
from povo.schemas.tables import projection as p
from povo.schemas.tables import rates as e
from povo.schemas.tables.table import Tables
from povo.schemas.text.language import Text, Wording, joined, spoken
from povo.tasks.rates import TEXTS, tables
from povo.tasks.rates.estimators import EVERY_ESTIMATOR, EstimatorLog, quantity_name
from povo.tasks.rates.inputs import RateInputs
from povo.tasks.toolkit.artifacts import show_table, show_warnings
from povo.tasks.toolkit.folders import holding, publishing
from povo.tasks.toolkit.links import show_links
from povo.tasks.toolkit.lists import some
from povo.tasks.toolkit.step import step

FOLDER = "rates"
_NEEDED_TO_PROJECT = (p.AGE_SEX_POPULATIONS, p.MORTALITY, p.FERTILITY)


@step(TEXTS("step.publish"))
def publish_rates(
    inputs: RateInputs,
    results: Tables,
    logs: Sequence[EstimatorLog],
    settings: RatesSettings,
) -> str:
    """Replace `OUT/rates`, and return a summary for the terminal."""
    estimates = tables.estimates(logs)
    skips = _skip_notices(logs)
    if estimates.is_empty():
        raise DataError(Fault(skip, TEXTS("fix.add_tables")) for skip in skips)
    notices = [*inputs.notices, *(n for f in logs for n in f.notices), *skips]
    notices += _gaps(results)
    manifest = {
        "settings": settings.model_dump(mode="json"),
        "inputs": inputs.sources,
        "warnings": [notice.en for notice in notices],
        "warnings_pt": [notice.pt for notice in notices],
    }
    results = results | {e.RATE_ESTIMATES: estimates, e.SKIPPED_ESTIMATES: tables.skipped(logs)}
    out = settings.out.resolve()
    with holding(out), publishing(out, out / FOLDER) as draft:
        for table, rows in results.items():
            folder = draft / "tables" if table in p.PROJECTION_TABLES else draft
            folder.mkdir(exist_ok=True)
            rows.write_csv(folder / f"{table.name}.csv", float_precision=8)
        text = json.dumps(manifest, indent=2, ensure_ascii=False)
        (draft / "manifest.json").write_text(text, encoding="utf-8")
    title, headline = _headline(estimates)
    show_table("rates", title, headline, TEXTS.section("heading"))
    show_warnings(notices)
    show_links(out / FOLDER)
    lines = [f"  {row[0]:<18}{row[1]:<24}{'  '.join(row[2:])}".rstrip() for row in headline.rows()]
    warnings = [TEXTS("summary.warning", text=notice) for notice in notices]
    wrote = TEXTS("summary.wrote", folder=settings.out / FOLDER)
    return str(joined([title, *lines, *warnings, wrote], "\n"))


def _headline(estimates: pl.DataFrame) -> tuple[Text, pl.DataFrame]:
    """The largest area's latest estimates, in the language spoken."""
    area, year = estimates.sort("area_code", -pl.col("year")).row(0)[:2]
    value, chosen = pl.col("value"), str(TEXTS("summary.chosen"))
    names = {quantity: str(quantity_name(quantity)) for quantity in estimates["quantity"].unique()}
    figure = (
        pl.when(value.abs() < 100)
        .then(value.round_sig_figs(4).cast(pl.String))
        .otherwise(value.round().cast(pl.Int64).cast(pl.String))
    )
    headline = (
        estimates.filter(pl.col("estimator") != "trussell", area_code=area, year=year)
        .sort("quantity", "estimator", "sex", descending=[False, False, True])
        .group_by("quantity", "estimator", maintain_order=True)
        .agg(
            estimate=figure.str.replace(".", Wording(spoken()).decimal_mark, literal=True).str.join(
                " / "
            ),
            chosen=pl.when(pl.col("chosen").any()).then(pl.lit(chosen)).otherwise(pl.lit("")),
        )
        .with_columns(pl.col("quantity").replace(names))
    )
    return TEXTS("summary.title", place=Place(area, year)), headline


def _skip_notices(logs: Sequence[EstimatorLog]) -> list[Text]:
    """One notice for each reason."""
    skips = defaultdict(list)
    for skip in (skip for each in logs for skip in each.skips):
        skips[skip.quantity, skip.reason].append(skip)
    notices = []
    for (quantity, reason), alike in skips.items():
        estimators = dict.fromkeys(skip.estimator for skip in alike)
        names = TEXTS("estimator.all") if EVERY_ESTIMATOR in estimators else ", ".join(estimators)
        where = some(dict.fromkeys(skip.place for skip in alike))
        what = quantity_name(quantity)
        notices.append(
            TEXTS("skipped", quantity=what, estimators=names, places=where, reason=reason)
        )
    return notices


def _gaps(results: Tables) -> list[Text]:
    """Say when the tables are not enough for a projection of every area in them."""
    areas = {t: set(results.get(t, t.empty())["state_code"]) for t in _NEEDED_TO_PROJECT}
    everywhere = set().union(*areas.values())
    short = [table.name for table, found in areas.items() if not found or found != everywhere]
    return [TEXTS("incomplete", tables=some(short))] if short else []
