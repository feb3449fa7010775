"""Municipalities with a column for each age group.

The sex is in a column, in each heading (`homens_0_4`), or in the name or title of the sheet.
"""

import re
from collections import defaultdict
from dataclasses import dataclass, replace

import polars as pl

from povo.demography.geography import CODE
from povo.schemas.tables.inputs import MUNICIPAL_AGES
from povo.schemas.tables.unused import OTHER_AGES
from povo.tasks.readers import TEXTS
from povo.tasks.readers.age_groups import OPEN, age_span, finest_groups
from povo.tasks.readers.cells import fold
from povo.tasks.readers.fields import SEXES
from povo.tasks.readers.layouts.census_years import may_be_census
from povo.tasks.readers.layouts.figure_columns import sheets_years
from povo.tasks.readers.layouts.headers import Header, match, with_places
from povo.tasks.readers.layouts.margins import without_totals
from povo.tasks.readers.layouts.rows import draft_of
from povo.tasks.readers.layouts.subsets import refuse_subset_title
from povo.tasks.readers.reading import Reading, Sheet, table_name

# Fewer columns than this may be anything: months, classes, a few indicators.
_FEWEST_GROUPS = 5
# A last column of at least this age is the open group, even if its heading does not say so.
_OLD = 80
_SEX_WORDS = "|".join([*SEXES, "m"])
_HEADING = re.compile(
    rf"(?:(?:pop(?:ula[cç][aã]o)?|idade|faixa|age|x)[ _.]*)?(?:(?P<before>{_SEX_WORDS})[-_., ]*)?"
    rf"(?P<age>.+?)(?:[-_., ]+(?P<after>{_SEX_WORDS}))?"
)
# Deaths, voters and pupils are tabulated by sex and age too.
_NOT_PEOPLE = (
    r"\b(?:obitos?|mortes|deaths|nascid\w+|eleitor\w*|matriculas|casos|taxas?|percent\w*)\b"
)


@dataclass(frozen=True)
class AgeColumns:
    header: Header
    # By each column's position: the sex in its heading, if any, and its first age.
    groups: dict[int, tuple[str | None, int]]

    @property
    def has_own_sexes(self) -> bool:
        """Whether the table itself has the sexes, and so may have everyone's totals too."""
        return "sex" in self.header.positions or any(sex for sex, _ in self.groups.values())


def find_age_columns(sheet: Sheet) -> AgeColumns | None:
    """The first row that has places, and age groups that count everyone once."""
    for index, row in enumerate(sheet.above_figures()):
        if groups := _groups(row):
            header = with_places(sheet, match(MUNICIPAL_AGES, index, row, sheet.sidecar))
            if {CODE, "municipality_name"} & header.positions.keys():
                return AgeColumns(header, groups)
    return None


def read_age_columns(sheet: Sheet, columns: AgeColumns) -> list[Reading]:
    """Nothing, if they are not people or nothing gives their sex."""
    header, told = columns.header, sheet.sidecar.table
    title = sheet.text_above(header.index)
    words = fold(f"{title} {sheet.name or ''} {sheet.file_name}")
    is_ages = told in (MUNICIPAL_AGES.name, OTHER_AGES.name)
    if not is_ages and (told or sheet.sidecar.indicator or re.search(_NOT_PEOPLE, words)):
        return []
    sex = None if columns.has_own_sexes else _sheets_sex(sheet, title)
    if not sex and not columns.has_own_sexes:
        return []
    refuse_subset_title(sheet, title, ("sex", "age"))

    keys = {name: at for name, at in header.positions.items() if name not in ("population", "age")}
    positions = keys | {f"figure {at}": [at] for at in columns.groups}
    draft = without_totals(draft_of(sheet, replace(header, positions=positions)))
    if "year" not in draft.texts:
        years, is_from_name = sheets_years(sheet, header)
        if len(years) != 1:
            raise sheet.refusal(TEXTS.fault("ages.no_year", sidecar=sheet.sidecar_name))
        draft = draft.with_columns(year=pl.lit(str(min(years))))
        if is_from_name:
            draft = draft.noting(TEXTS("figures.year_of_name", year=min(years)))
    parts = [
        draft.texts.select(
            pl.exclude("^figure .*$", "sex"),
            sex=pl.lit(own_sex or sex) if own_sex or sex else "sex",
            age=pl.lit(age, pl.Int64),
            population=pl.col(f"figure {at}").replace("-", "0"),  # As SIDRA and TabNet write it.
            column=pl.lit(header.headings[at]),
        )
        for at, (own_sex, age) in columns.groups.items()
    ]
    draft = replace(draft, texts=pl.concat(parts))

    is_census = (
        "censo" in fold(title) and "estima" not in words and all(map(may_be_census, draft.years))
    )
    if "boundary_year" not in keys and (told == MUNICIPAL_AGES.name or (is_census and not told)):
        draft = draft.with_columns(boundary_year=pl.col("year"))
    table = MUNICIPAL_AGES if "boundary_year" in draft.texts else OTHER_AGES
    if table is OTHER_AGES:
        draft = draft.noting(TEXTS("unused.other_ages"))
    reading = draft.read(table, TEXTS("is.plain", table=table_name(table)))
    return [replace(reading, own=True, used_file_name=True)]


def _groups(headings: tuple[str | None, ...]) -> dict[int, tuple[str | None, int]]:
    by_sex: dict[str | None, dict[str, int]] = defaultdict(dict)
    for at, heading in enumerate(headings):
        found = _HEADING.fullmatch((heading or "").lower())
        if found and age_span(found["age"]):
            if found["age"] in (labels := by_sex[found["before"] or found["after"]]):
                return {}  # A row above tells them apart.
            labels[found["age"]] = at
    if len(by_sex) > 1:
        by_sex.pop(None, None)  # Those of both sexes.
    groups: dict[int, tuple[str | None, int]] = {}
    for sex, labels in by_sex.items():
        labels = _with_open_group(labels)
        chosen = finest_groups(labels)
        if len(chosen) < _FEWEST_GROUPS or 0 not in chosen.values():
            return {}
        groups |= {labels[label]: (sex, age) for label, age in chosen.items()}
    return groups


def _with_open_group(labels: dict[str, int]) -> dict[str, int]:
    spans = {span: at for label, at in labels.items() if (span := age_span(label))}
    last = max(spans)
    if last.first < _OLD or any(span.end == OPEN for span in spans):
        return labels
    return labels | {f"{last.first}+": spans[last]}


def _sheets_sex(sheet: Sheet, title: str) -> str | None:
    """From the nearest words that speak of one sex, or of both."""
    if (name := fold(sheet.name)) in SEXES:
        return SEXES[name]
    for words in (name, fold(title), fold(sheet.file_name)):
        sexes = {SEXES[word] for word in words.split() if word in SEXES and len(word) > 1}
        if sexes or re.search(r"\b(?:ambos|both)\b|^total$", words):
            return sexes.pop() if len(sexes) == 1 else None
    return None
