"""What the sections show of the whole run, and of each state that a reader may choose."""

from dataclasses import dataclass
from functools import cached_property

import polars as pl

from povo.demography.geography import CODE
from povo.schemas.tables import outputs
from povo.schemas.tables.fpm import FPM
from povo.schemas.tables.official import OFFICIAL
from povo.schemas.tables.review import REVIEW
from povo.schemas.tables.table import Table, Tables
from povo.schemas.tables.territory import PLACES
from povo.schemas.text.language import Text
from povo.tasks.publish.official.audit import Audit, audit_of
from povo.tasks.publish.official.fpm import fund_note, leading
from povo.tasks.publish.places import to_do
from povo.tasks.publish.report.growth import Growth
from povo.tasks.publish.report.series import WHOLE
from povo.tasks.publish.results import Results
from povo.tasks.publish.state_filter import in_states

_NEAREST = 10
# The sections that are left out when their table has no rows.
_TABLE_OF = {
    "comparison": outputs.COMPARISON,
    "fpm": FPM,
    "courts": outputs.COURT_ORDERS,
    "review": REVIEW,
}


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


class AreaTables(dict[Table, pl.DataFrame]):
    """The run's tables, each cut to one area when first asked for. A template gets one by name."""

    def __init__(self, tables: Tables, area: int) -> None:
        self._tables, self._area = tables, area

    def __missing__(self, table: Table | str) -> pl.DataFrame:
        if isinstance(table, str):
            return self[{one.name: one for one in self._tables}[table]]
        whole = self._tables[table]
        self[table] = whole if self._area == WHOLE else in_states(whole, [self._area])
        return self[table]


class View:
    """One area. A section that reads only this, and its `tables`, narrows to a state."""

    def __init__(self, results: Results, growth: Growth | None, area: int) -> None:
        self.area, self.tables = area, AreaTables(results.tables, area)
        self.growth = growth if growth is None or area == WHOLE else growth.in_state(area)
        self._year, self._fund = results.run.headline_year, results.run.settings.fpm_fund

    def has(self, section: str) -> bool:
        """Whether the area has anything to put in a section."""
        if section in _TABLE_OF:
            return not self.tables[_TABLE_OF[section]].is_empty()
        return section != "growth" or self.growth is not None

    @cached_property
    def headline(self) -> Headline:
        places, districts, official = (
            self.tables[table].filter(year=self._year)
            for table in (outputs.MUNICIPALITIES, outputs.DISTRICTS, OFFICIAL)
        )
        people, urban = pl.col("population").sum(), pl.col("urban")
        total, urban_share = places.select(
            people, pl.when(~urban.has_nulls()).then(urban.sum() / people).alias("share")
        ).row(0)
        has_all = places.join(official, CODE, "anti").is_empty()
        return Headline(
            people=total,
            official=int(official["population"].sum()) if has_all else None,
            urban_share=urban_share,
            municipalities=places.height,
            districts=districts.height,
        )

    @cached_property
    def brackets(self) -> Brackets:
        return _brackets(self.tables, self._fund)

    @cached_property
    def audit(self) -> Audit | None:
        return audit_of(self.tables, self._fund)

    @cached_property
    def to_do(self) -> pl.DataFrame:
        return to_do(self.tables[PLACES])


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
