"""What a heading means, from the words that it is made of, however they are joined or cut short."""

import re
from functools import lru_cache

from povo.tasks.readers.cells import fold

# Each idea, and the words for it. A heading with any other word means nothing to Povo.
_IDEAS = {
    "code": "geocod(?:igo|e)?|cod(?:igo|e)?|cd|co|id",
    "name": "nome|name|nm|no|d(?:s|sc|esc|escricao)",
    "municipality": "municipios?|municipalit(?:y|ies)|municipal|munic(?:ip)?|muni?|city|cidade",
    "ibge": "ibge|geo",
    "digits": "[67](?:d(?:ig(?:itos)?)?)?|(?:com|sem)?dv|completo",
    "resident": "resid(?:encia|entes?|ents?)?|res|mae",
    "state": "uf|estado|state|unidade(?:da)?federa(?:cao|tiva)",
    "letters": "sigla|sg|abbrev(?:iation)?",
    # Not `exercício`: a fiscal year goes by the estimate of the year before.
    "year": "anos?|year|yr|periodo?",
    "reference": "ref(?:erencia|erence)?",
    "population": "popula(?:cao|coes|tion)|popul|pop|pessoas|people|hab(?:itantes)?|inhabitants",
    "estimated": "estim(?:ad[oa]s?|ativas?|ated?)?|est|tcu",
    "census": "censo|census",
    "count": "numero|number|num|n[ru]?|quantidade|qtde?|qt|tota(?:l|is)|tot|geral|valor|vl",
    "births": "nascimentos?|nascidos|nascim|nasc|(?:live)?births?|vivos",
    "deaths": "obitos?|mortes|deaths?",
    "enrolment": "matriculas?|matbas|enroll?ments?",
    "voters": "eleitores|eleitorado|voters|aptos",
    "turnout": "comparecimento|turnout",
    "sex": "sexo?|genero|gender",
    "age": "idades?|ages?|etari[oa]s?",
    "group": "grupos?|groups?|faixas?|fx|classes?|range|band|quinquenal|simples",
    "": "d[aeo]s?|em|of|the|in|p|por|by",
}
_ANY_WORD = re.compile("|".join(_IDEAS.values()))
# The measures that a column may be named for, besides the population.
MEASURES = ("births", "deaths", "enrolment", "voters", "turnout")
# Each meaning: sets of ideas from each of which it needs one, and those that it may also have.
_MEANINGS = {
    "state_code": (["state"], "code letters name ibge resident"),
    "municipality_code": (["code ibge digits", "municipality ibge"], "resident state"),
    "municipality_name": (["municipality"], "name resident state"),
    "year": (["year"], "reference count estimated census births deaths"),
    "population": (["population estimated census"], "resident count ibge municipality"),
    "sex": (["sex"], "code name"),
    "age": (["age"], "group year name"),
    **{measure: ([measure], "resident count") for measure in MEASURES},
}
# Bounds on the search, so that no heading makes it slow.
_LONGEST_HEADING, _LONGEST_WORD, _MOST_READINGS = 80, 20, 20
# How Excel, LibreOffice and Google Sheets head a pivot table's sums.
_PIVOT = re.compile(r"(?i)^(?:sum|soma)(?: de | of | - )")
_REMARK = re.compile(r"\([\d*]{1,2}\)")


def without_pivot(heading: str | None) -> str:
    """`SUM de pop` is the column `pop`. A mean or a count of it is something else."""
    return _PIVOT.sub("", heading or "")


@lru_cache(maxsize=1 << 15)
def meaning(heading: str | None) -> str | None:
    """The column or the measure that a heading names.

    >>> [meaning(text) for text in ("CODMUN7", "city_ibge_code", "nº de óbitos", "pop_rural")]
    ['municipality_code', 'municipality_code', 'deaths', None]
    """
    text = _REMARK.sub("", without_pivot(heading)).replace("%", "percent").replace("º", "")
    for ideas in _readings(fold(text).replace(" ", "")[:_LONGEST_HEADING]):
        for name, (needed, allowed) in _MEANINGS.items():
            groups = [set(group.split()) for group in needed]
            if all(ideas & g for g in groups) and ideas <= {"", *allowed.split()}.union(*groups):
                return name
    return None


@lru_cache(maxsize=1 << 15)
def _readings(letters: str) -> tuple[frozenset[str], ...]:
    """The ideas in each way of cutting `letters` into known words, longest words first."""
    if not letters:
        return (frozenset(),)
    found = (
        rest | {idea}
        for end in range(min(len(letters), _LONGEST_WORD), 0, -1)
        for idea in _ideas_of(letters[:end])
        for rest in _readings(letters[end:])
    )
    return tuple(dict.fromkeys(found))[:_MOST_READINGS]


def _ideas_of(word: str) -> list[str]:
    if not _ANY_WORD.fullmatch(word):
        return []
    return [idea for idea, words in _IDEAS.items() if re.fullmatch(words, word)]
