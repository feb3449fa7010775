"""Which column a heading means, and which table a row of headings is."""

import difflib
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache

import polars as pl

from povo.demography.geography import CODE, has_check_digit
from povo.schemas.settings.sidecar import Sidecar
from povo.schemas.tables.inputs import CENSUS_COUNTS, MUNICIPAL_AGES
from povo.schemas.tables.table import Table
from povo.schemas.tables.unused import OTHER_AGES, OTHER_POPULATIONS
from povo.tasks.readers.cells import fold, parse_counts
from povo.tasks.readers.fields import STATE_SUFFIX
from povo.tasks.readers.layouts.meanings import meaning, without_pivot
from povo.tasks.readers.reading import Sheet

# Besides its own name, which every column answers to. These come before what `meaning` makes out.
_OTHER_NAMES = {
    "municipality_code": "cod municipio, cod mun, cod munic, cod ibge, cod municipio ibge, "
    "cod ibge municipio, id municipio, ibge, ibge code, geocodigo, cod, code, cod mun 6, "
    "cod mun 7, cod ibge 6, cod ibge 7, cod 6, cod 7, code muni",
    "municipality_name": "municipio, municipios, nome municipio, nome mun, nome, name, "
    "municipality, cidade, name muni",
    "district_code": "cod distrito, cod dist, id distrito",
    "district_name": "distrito, nome distrito, nome dist, district",
    "state_code": "cod uf, cod estado, id uf, uf code, uf, sigla uf, sigla, estado, state, "
    "unidade federacao",
    "year": "ano, ano referencia",
    "boundary_year": "ano malha, malha, ano limites, ano limite, ano base territorial",
    "census_year": "ano censo, censo",
    "revision": "revisao, ano revisao",
    "population": "populacao, pop, populacao total, pop total, populacao residente, "
    "populacao estimada, pessoas, habitantes, total population",
    "urban": "urbana, urbano, populacao urbana, pop urbana, urban population",
    "rural": "populacao rural, pop rural, rural population",
    "effective_date": "data, date, data vigencia, vigencia, data efetiva, data instalacao",
    "from_code": "cod origem, origem, cod municipio origem, municipio origem",
    "to_code": "cod destino, destino, cod municipio destino, municipio destino",
    "to_name": "nome destino, nome municipio destino",
    "share": "parcela, proporcao, fracao, participacao",
    "indicator": "indicador",
    "value": "valor",
    "level": "nivel",
    "region_code": "cod regiao",
    "region_name": "regiao, nome regiao, region",
    "births": "nascimentos, nascidos vivos",
    "deaths": "obitos, mortes",
    "death_rate": "taxa mortalidade, nmx, mx, mortality rate",
    "fertility_rate": "taxa fecundidade, taxa especifica fecundidade, tef, asfr",
    "net_migration": "saldo migratorio, migracao liquida",
    "tfr": "tft, taxa fecundidade total",
    "court_population": "populacao judicial",
    "official_population": "populacao oficial",
    "household_size": "moradores por domicilio, media moradores",
    "occupied_dwellings": "domicilios ocupados",
    "occasional_dwellings": "domicilios uso ocasional",
    "min_population": "populacao minima",
    "undercount": "omissao, taxa omissao, subenumeracao",
    "class_weight": "peso classe",
}
_SHORT_FORMS = {"codigo": "cod", "cd": "cod", "co": "cod", "nm": "nome", "sg": "sigla"}
_FILLERS = {"de", "do", "da", "dos", "das", "of", "the"}
# A census need not name its map, and its header is then that of these tables.
UNMAPPED = {CENSUS_COUNTS: OTHER_POPULATIONS, MUNICIPAL_AGES: OTHER_AGES}
# Unnamed places are told by the first rows: at least so many of them, and such a share.
_SAMPLE_ROWS, _FEWEST_PLACES, _SHARE_OF_PLACES = 40, 3, 0.8
# A heading this like a missing one is taken for a misspelling of it.
_ALIKE = 0.8
# A remark that does not change what the column holds.
_REMARK = re.compile(r"\((?:pessoas|people|persons|hab\.?|habitantes|[\d*]{1,2})\)", re.IGNORECASE)


@lru_cache(maxsize=1 << 15)
def _key(heading: str | None) -> str:
    """`Código do Município`, `cod_municipio` and `CodMunicipio` have one key."""
    words = fold(_REMARK.sub("", without_pivot(heading)).replace("%", " percent")).split()
    joined = "".join(_SHORT_FORMS.get(word, word) for word in words if word not in _FILLERS)
    return joined.replace("codigo", "cod")


_COLUMNS = {_key(other): name for name, names in _OTHER_NAMES.items() for other in names.split(",")}


def means(heading: str | None, name: str) -> bool:
    """Whether a heading stands for the column of this name."""
    key = _key(heading)
    return key == _key(name) or (_COLUMNS.get(key) or meaning(heading)) == name


@dataclass(frozen=True, kw_only=True)
class Header:
    """A row of headings, matched to a table."""

    table: Table
    index: int
    headings: Sequence[str | None]
    # For each column that was found, the positions of the headings that mean it.
    positions: dict[str, list[int]]
    # The columns that a sidecar gives in place of the file.
    constants: dict[str, str]

    @property
    def required(self) -> list[str]:
        return [column.name for column in self.table.columns if not column.nullable]

    @property
    def missing(self) -> list[str]:
        found = {*self.positions, *self.constants}
        if "municipality_name" in found:
            found.add("municipality_code")
        return [name for name in self.required if name not in found]

    @property
    def ignored(self) -> dict[int, str]:
        used = {position for positions in self.positions.values() for position in positions}
        return {i: text for i, text in enumerate(self.headings) if text and i not in used}


def find_header(sheet: Sheet, tables: Sequence[Table]) -> Header | None:
    """The first row that is the header of one of the tables, or is one heading short of it."""
    known = {key for table in tables for key in _keys_of(table)} | _COLUMNS.keys()
    known |= set(map(_key, sheet.sidecar.columns.values()))
    for index, headings in enumerate(sheet.top()):
        if sum(bool(text and text[0].isalpha()) for text in headings) < 2:
            continue
        if not any(_key(text) in known or meaning(text) for text in headings if text):
            continue
        headers = [match(table, index, headings, sheet.sidecar) for table in tables]
        if plausible := [header for header in headers if _is_plausible(header)]:
            return max(plausible, key=_fit)
    return None


@cache
def _keys_of(table: Table) -> dict[str, str]:
    """The names of the table's columns, and of those that help to place its rows, by their keys."""
    names = table.dtypes.names()
    if "district_code" in names:
        names.append("municipality_code")
    if "municipality_code" in names:
        names += ["municipality_name", "state_code"]
    return {_key(name): name for name in names}


def match(table: Table, index: int, headings: Sequence[str | None], sidecar: Sidecar) -> Header:
    keys = _keys_of(table)
    names = set(keys.values())
    positions: dict[str, list[int]] = {}
    told = {fold(heading): name for name, heading in sidecar.columns.items()}
    ignored = set(map(fold, sidecar.ignore))
    ways: tuple[Callable[[str], str | None], ...] = (
        lambda heading: told.get(fold(heading)),
        lambda heading: keys.get(_key(heading)) or _COLUMNS.get(_key(heading)),
        meaning,
    )
    for way in ways:
        taken = {position for found in positions.values() for position in found}
        wanted = names - positions.keys()
        for position, heading in enumerate(headings):
            is_free = position not in taken and fold(heading) not in ignored
            if heading and is_free and (name := way(heading)) and name in wanted:
                positions.setdefault(name, []).append(position)
    given = {"year": sidecar.year, "indicator": sidecar.indicator, "level": sidecar.level}
    constants = {
        name: str(v) for name, v in given.items() if v and name in names - positions.keys()
    }
    return Header(
        table=table, index=index, headings=headings, positions=positions, constants=constants
    )


def with_places(sheet: Sheet, header: Header) -> Header:
    """Where no heading names the places, the one column whose cells can be nothing else."""
    body = sheet.head(header.index + 1 + _SAMPLE_ROWS).slice(header.index + 1)
    unread = {at: body[str(at)] for at, text in header.ignored.items() if not sheet.ignores(text)}
    for name, count in ((CODE, _count_codes), ("municipality_name", _count_names)):
        if name in header.positions:
            break
        found = [
            at
            for at, cells in unread.items()
            if count(cells) >= max(_FEWEST_PLACES, _SHARE_OF_PLACES * cells.count())
        ]
        if len(found) == 1:
            return replace(header, positions=header.positions | {name: found})
    return header


def _count_codes(cells: pl.Series) -> int:
    """Three numbers have their check digits by chance one time in a thousand."""
    codes = parse_counts(cells.filter(cells.str.contains(r"^[1-5][0-9]{6}(?:\.0)?$")))
    return int(has_check_digit(codes.to_numpy()).sum())


def _count_names(cells: pl.Series) -> int:
    return int(cells.str.contains(STATE_SUFFIX).sum())


def _is_plausible(header: Header) -> bool:
    values = [column.name for column in header.table.values]
    if not header.missing:
        return any(name in header.positions for name in values)
    if len(header.missing) > 1 or len(header.required) < 3:
        return False
    if {CODE, "age"} <= set(header.required):
        return False  # A table by sex alone, or by age alone, may give its totals.
    # Someone else's table shares a code and a year with ours; it has other columns as well.
    others = [_key(heading) for heading in header.ignored.values()]
    if others:
        return bool(difflib.get_close_matches(_key(header.missing[0]), others, n=1, cutoff=_ALIKE))
    # Nor is a series of one place, with no column of codes, a faulty table of many.
    return header.missing[0] != header.required[0] or not header.missing[0].endswith("_code")


def _fit(header: Header) -> tuple[int, int]:
    """Of two tables that fit alike, the earlier in the caller's list wins."""
    return len(header.positions), -len(header.missing)
