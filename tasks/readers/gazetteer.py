"""Look a municipality up by its code, or by any spelling of its name."""

import difflib
import re
from collections import defaultdict
from functools import cache

import polars as pl

from povo.demography.geography import short_code, state_of
from povo.schemas.problems import Fault
from povo.schemas.states import STATE_CODES, STATES
from povo.tasks.readers import TEXTS, fields
from povo.tasks.readers.cells import fold

STATE_UFS = {code: state.uf for code, state in STATES.items()}

# How names have been respelled: Eusébia and Euzébia, Thomé and Tomé, Moji and Mogi, do and de.
_RESPELLINGS = (
    (r"\bd[aeo]?s?\b| |(?<![cln])h", ""),
    (r"y", "i"),
    (r"z|c(?=[ei])", "s"),
    (r"g(?=[ei])", "j"),
    (r"([a-z])\1", r"\1"),
)
# Names that IBGE's files have used since 2001, and that no rule of spelling leads from.
FORMER_NAMES = {
    1708254: "Fortaleza do Tabocão",
    1720499: "São Valério da Natividade",
    2401305: "Augusto Severo",
    2405306: "Boa Saúde",
    2410306: "Presidente Juscelino",
    2412559: "São Miguel de Touros",
    2513653: "Santarém",
    2513968: "São Domingos de Pombal",
    2515401: "Seridó",
    2516409: "Campo de Santana",
    2903300: "Governador Lomanto Júnior",
    3131802: "Itabirinha de Mantena",
    3305901: "Trajano de Morais",
    3515004: "Embu",
    3516101: "Florínia",
    4128625: "Vila Alta",
    4212809: "Piçarras",
    5107008: "Poxoréo",
}
# How many places are suggested, out of how many names that are at least so alike.
_SUGGESTIONS, _CANDIDATES, _ALIKE = 3, 20, 0.6
# A shorter name is a part of too many others.
_SHORTEST_PART = 5


class Gazetteer:
    """The known municipalities, by code and by every spelling of their names."""

    def __init__(self, known: pl.DataFrame) -> None:
        places = known.select("municipality_code", "municipality_name")
        self._spellings = places.drop_nulls().unique().rows()
        self._labels: dict[int, str] = {}
        self._codes: dict[str, set[int]] = defaultdict(set)
        for code, name in places.iter_rows():
            self._codes[str(code)].add(code)
            self._codes[str(short_code(code))].add(code)
            self._labels.setdefault(code, str(code))
            if name:
                self._codes[letters(name)].add(code)
                self._labels[code] = f"{name}/{STATE_UFS.get(state_of(code))} ({code})"

    def matches(self, text: str) -> list[int]:
        key, state = _key_and_state(text)
        return sorted(code for code in self._codes.get(key, ()) if state in (None, state_of(code)))

    def respelled(self, text: str) -> list[int]:
        """The municipalities of the same state that were once so named, or spelled otherwise."""
        _, state = _key_and_state(text)
        sound = sound_of(re.sub(fields.STATE_SUFFIX, "", text))
        return sorted(
            {
                code
                for code, name in [*self._spellings, *FORMER_NAMES.items()]
                if state_of(code) == state and code in self._labels and sound_of(name) == sound
            }
        )

    def explain(self, text: str) -> Fault:
        """Why `text` is not one municipality, and what to write in its place."""
        matches = self.matches(text)
        places = ", ".join(self._labels[code] for code in matches or self._nearest(text))
        if matches:
            return TEXTS.fault("place.ambiguous", places=places)
        return TEXTS.fault("place.near", places=places) if places else TEXTS.fault("place.unknown")

    def _nearest(self, text: str) -> list[int]:
        key, state = _key_and_state(text)
        if key.isdigit():
            target = int(key[:7].ljust(7, "0"))
            return sorted(self._labels, key=lambda code: abs(code - target))[:_SUGGESTIONS]
        # The very name in another state may be meant. A name that is only like it is not.
        names = [
            name
            for name, codes in self._codes.items()
            if state is None or state in map(state_of, codes)
        ]
        close = difflib.get_close_matches(key, names, n=_CANDIDATES, cutoff=_ALIKE)
        # A name also grows or shrinks by whole words, as Fortaleza do Tabocão did.
        parts = [n for n in names if len(n) >= _SHORTEST_PART and (n in key or key in n)]
        close = [*close[:1], *sorted(parts, key=lambda name: abs(len(name) - len(key))), *close]
        near = [
            code
            for name in close
            for code in sorted(self._codes[name])
            if state in (None, state_of(code))
        ]
        exact = sorted(self._codes.get(key, ()))
        return list(dict.fromkeys([*exact, *near]))[:_SUGGESTIONS]


def _key_and_state(text: str) -> tuple[str, int | None]:
    if code := re.match(r"([0-9]{6,7}) ", text):  # As TabNet writes `110001 Alta Floresta`.
        return code[1], None
    if suffix := re.search(fields.STATE_SUFFIX, text):
        return letters(text[: suffix.start()]), STATE_CODES[suffix[1].upper()]
    return letters(text), None


def letters(name: str) -> str:
    """`Olho d'Água` and `Olho Dagua` are one name."""
    return fold(name).replace(" ", "")


@cache
def sound_of(name: str) -> str:
    sound = fold(name)
    for pattern, replacement in _RESPELLINGS:
        sound = re.sub(pattern, replacement, sound)
    return sound
