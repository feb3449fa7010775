"""What one year's estimate may see of the warehouse."""

from dataclasses import dataclass, field
from pathlib import Path

import polars as pl

from povo.schemas.settings.sidecar import Sidecar
from povo.schemas.tables.review import REVIEW
from povo.schemas.text.language import Text


@dataclass(frozen=True, kw_only=True)
class Edition:
    """The inputs of one edition, with one row per key, sorted by it.

    Each frame has the columns of the input table of its name, and where each row came from:
    `file`, `row`, `own` (a plain table) and `released` (the date in the file's name).
    `sql/views/edition.sql` decides what belongs.

    Censuses and releases also have `ibge_population` and `ibge_file`: IBGE's own figure, whichever
    row wins, or null. It `stands_in` if it is from a plain table that is taken for IBGE's.
    A row is `accepted` if its file's sidecar says so.
    """

    year: int
    # The data folder; None for the built-in sample.
    folder: Path | None
    is_sample: bool
    # Every file in the folder: file, sha256, description (null if Povo does not know it).
    sources: pl.DataFrame
    # municipality_code, municipality_name: the newest spelling of every code on file.
    names: pl.DataFrame
    # The censuses before the edition's year, on every map not later than it.
    census_counts: pl.DataFrame
    district_counts: pl.DataFrame
    dwellings: pl.DataFrame
    # Each state's last two censuses by age, unsorted. `file` is a number that tells files apart.
    municipal_ages: pl.DataFrame
    # The censuses by age before those, for a run of years that need them. Else it is empty.
    older_municipal_ages: pl.DataFrame
    # Effective up to the `map_date` of the edition's year. Their `source` says which are derived.
    boundary_changes: pl.DataFrame
    # Earlier years only. A court's figure in a cell gives way to IBGE's, where that is known.
    official_estimates: pl.DataFrame
    # Each of those years as it was first released, where it was released again.
    first_releases: pl.DataFrame
    indicators: pl.DataFrame
    # Whether there are any, though a run that does not use them does not read them.
    has_indicators: bool
    urban_rural_series: pl.DataFrame
    court_populations: pl.DataFrame
    fpm_coefficients: pl.DataFrame
    size_classes: pl.DataFrame
    meshes: pl.DataFrame

    # Up to the edition's year, or undated. Of regions, the newest only.
    district_register: pl.DataFrame
    areas: pl.DataFrame
    municipal_regions: pl.DataFrame
    # The newest revision not later than the edition, if there is one.
    revision: int | None
    # That revision's rows, and the operator's own rows that name no revision.
    projected_totals: pl.DataFrame
    age_sex_populations: pl.DataFrame
    mortality: pl.DataFrame
    fertility: pl.DataFrame
    migration: pl.DataFrame
    projection_indicators: pl.DataFrame
    # The official estimates of the edition's own year: for comparison, never for estimating.
    own_release: pl.DataFrame
    # For the table `official` alone, and empty but in an annual run: the Contagens and a census of
    # the edition's own year, each with its `kind`, and whether it is `in_plain_series`.
    other_counts: pl.DataFrame
    notices: tuple[Text, ...]

    # For the review. What each file's sidecar says, by the file's name.
    sidecars: dict[str, Sidecar]
    # What each place's ages add up to, with their `boundary_year`, `file`, first `row` and `own`.
    age_sums: pl.DataFrame
    # The user's copies of figures that IBGE has replaced, each with its `value`.
    superseded: pl.DataFrame
    # The boundary changes that are dated after the edition's map.
    later_changes: pl.DataFrame
    # The year of the newest census or release on file, which the edition may not see.
    newest_year: int
    # What the review found, once it has run.
    review: pl.DataFrame = field(default_factory=REVIEW.empty)
