"""Write the built-in sample: a made-up country, as plain tables."""

import json
from pathlib import Path

import numpy as np

from povo.schemas.problems import UsageError
from povo.schemas.settings.sample import SAMPLE_MARKER, SampleSettings
from povo.schemas.tables import inputs
from povo.schemas.tables import projection as projected
from povo.schemas.text.reasons import system_reason
from povo.tasks.sample import TEXTS, municipal, projection
from povo.tasks.sample.country import draw_country

_DEFAULT = SampleSettings()
# A file for each indicator or census keeps the largest samples within the limit on rows.
_FILES = {inputs.INDICATORS: ("indicator", "{}"), inputs.MUNICIPAL_AGES: ("year", "ages_{}")}


def write_sample(
    folder: Path, municipalities: int = _DEFAULT.municipalities, seed: int = _DEFAULT.seed
) -> Path:
    """Fill `folder`, which must be new, empty or an earlier sample, and return it."""
    _claim(folder)
    rng = np.random.default_rng(seed)
    country = draw_country(municipalities, rng)
    assumed = projection.draw_projection(country)
    country = projection.following(country, assumed)
    counts = municipal.census_counts(country, rng)
    tables = {
        inputs.CENSUS_COUNTS: counts,
        inputs.DISTRICT_COUNTS: municipal.district_counts(counts, rng),
        inputs.BOUNDARY_CHANGES: municipal.boundary_changes(country, counts),
        inputs.OFFICIAL_ESTIMATES: municipal.official_estimates(country, counts),
        inputs.INDICATORS: municipal.indicators(country, rng),
        inputs.DWELLINGS: municipal.dwellings(counts, rng),
        inputs.MUNICIPAL_AGES: municipal.municipal_ages(counts, rng),
        projected.PROJECTED_TOTALS: projection.projected_totals(country),
        projected.AGE_SEX_POPULATIONS: projection.populations(assumed),
        projected.MORTALITY: projection.mortality(assumed),
        projected.FERTILITY: projection.fertility(assumed),
    }
    for table, rows in tables.items():
        columns = [name for name in table.dtypes if name in rows.columns]
        keys = [name for name in table.key_names if name in columns]
        rows = rows.select(columns).sort(keys)
        if table in _FILES:
            column, name = _FILES[table]
            for (value,), part in rows.partition_by(column, as_dict=True).items():
                part.write_csv(folder / f"{name.format(value)}.csv")
        else:
            rows.write_csv(folder / f"{table.name}.csv")
    (folder / "mesh.geojson").write_text(json.dumps(municipal.mesh(country, rng)), "utf-8")
    return folder


def mark_as_sample(folder: Path) -> None:
    (folder / SAMPLE_MARKER).write_text(f"{TEXTS('marker')}\n", "utf-8")


def _claim(folder: Path) -> None:
    """Mark the folder as the sample. Made-up files must never replace or join real ones."""
    marker = folder / SAMPLE_MARKER
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if any(folder.iterdir()) and not marker.exists():
            raise UsageError(TEXTS("occupied", folder=folder))
        mark_as_sample(folder)
    except OSError as error:
        raise UsageError(TEXTS("unwritable", folder=folder, reason=system_reason(error))) from error
