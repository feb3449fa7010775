"""SIDRA's tables, as IBGE's API and as apisidra give them.

A table is a frame of `code, name, year, value`, and a column of categories' ids for each
classification that it divides people by, such as `c1`.
"""

import re

import polars as pl

LIMIT = 50_000
API = re.compile(
    r"ibge_api/api/v3/agregados/(?P<table>\d+)/periodos/(?P<periods>[\d|]+|all)/variaveis/(?P<variable>\d+)"
    r"\?localidades=N(?P<level>\d+)\[(?:all|N[36]\[(?P<within>[\d,]+)\])\](?P<categories>&classificacao=.+)?"
)
APISIDRA = re.compile(
    r"sidra/values/t/(?P<table>\d+)/n(?P<level>\d+)/(?:all|in n[36] (?P<within>[\d,]+))"
    r"/v/(?P<variable>\d+)/p/(?P<periods>[\d,]+|all)(?P<categories>/c.+)?"
)
PERIODS = re.compile(r"ibge_api/api/v3/agregados/(\d+)/periodos")
FIVE_YEARS = dict(zip([93070, *range(93084, 93099)], range(0, 80, 5), strict=True))
_LEVELS = {"6": "Município", "10": "Distrito"}
_VARIABLES = {
    "93": "População residente",
    "9324": "População residente estimada",
    "218": "Nascidos vivos ocorridos no ano",
    "343": "Número de óbitos ocorridos no ano",
}
_CLASSIFICATIONS = {
    "1": "Situação do domicílio", "2": "Sexo", "86": "Cor ou raça", "287": "Idade",
    "286": "Forma de declaração da idade", "235": "Mês do nascimento",
    "237": "Local do nascimento", "238": "Número de nascidos por parto",
    "240": "Idade da mãe na ocasião do parto", "244": "Mês de ocorrência",
    "1836": "Natureza do óbito", "260": "Idade do(a) falecido(a)", "257": "Local de ocorrência",
}  # fmt: skip
_LABELS = {
    0: "Total", 6795: "Total", 95251: "Total", 1: "Urbana", 2: "Rural", 4: "Homens", 5: "Mulheres",
    92956: "Homem", 92957: "Mulher", 49108: "80 a 84 anos", 49109: "85 a 89 anos",
    60040: "90 a 94 anos", 60041: "95 a 99 anos", 93099: "80 a 89 anos", 93100: "90 a 99 anos",
    6653: "100 anos ou mais",
    **{category: f"{age} a {age + 4} anos" for category, age in FIVE_YEARS.items()},
}  # fmt: skip


def by_situation(counts, total):
    """A table from `code, name, year, population, urban, rural`. `total` is that category's id."""
    ids = {"population": total, "urban": 1, "rural": 2}
    long = counts.unpivot([*ids], index=["code", "name", "year"], variable_name="c1")
    return long.with_columns(pl.col("c1").replace_strict(ids))


def selected(table, query):
    """The rows that a request asks for, with a column for each classification that it names."""
    if query["periods"] != "all":
        table = table.filter(pl.col("year").is_in([*map(int, re.split("[|,]", query["periods"]))]))
    if within := query["within"]:
        codes = within.split(",")
        table = table.filter(pl.col("code").cast(pl.String).str.head(len(codes[0])).is_in(codes))
    for key, listed in re.findall(r"(\d+)[/\[]([\d,]+)", query["categories"] or ""):
        ids = [*map(int, listed.split(","))]
        if f"c{key}" in table:
            table = table.filter(pl.col(f"c{key}").is_in(ids))
        else:
            table = table.with_columns(pl.lit(ids[0]).alias(f"c{key}"))
    symbol = pl.col("value").cast(pl.String).replace("0", "-").fill_null("...")
    return table.with_columns(symbol, pl.col("code", "year").cast(pl.String))


def as_series(rows, query):
    keys, level = _keys(rows), {"id": f"N{query['level']}", "nome": _LEVELS[query["level"]]}
    results = {}
    for code, name, year, value, *ids in rows["code", "name", "year", "value", *keys].rows():
        place = {"localidade": {"id": code, "nivel": level, "nome": name}, "serie": {}}
        results.setdefault(tuple(ids), {}).setdefault(code, place)["serie"][year] = value
    variable = {
        "id": query["variable"],
        "variavel": _VARIABLES[query["variable"]],
        "unidade": "Pessoas",
    }
    variable["resultados"] = [
        {
            "classificacoes": [
                {"id": key[1:], "nome": _CLASSIFICATIONS[key[1:]], "categoria": {i: _LABELS[i]}}
                for key, i in zip(keys, ids, strict=True)
            ],
            "series": list(places.values()),
        }
        for ids, places in results.items()
    ]
    return [variable] if results else []


def as_rows(rows, query):
    keys, level = _keys(rows), (query["level"], _LEVELS[query["level"]])
    names = ["Nível Territorial", "Unidade de Medida", level[1], "Variável", "Ano"]
    names += [_CLASSIFICATIONS[key[1:]] for key in keys]
    table = [_row("Valor", *((f"{name} (Código)", name) for name in names))]
    variable = query["variable"], _VARIABLES[query["variable"]]
    for code, name, year, value, *ids in rows["code", "name", "year", "value", *keys].rows():
        categories = ((str(i), _LABELS[i]) for i in ids)
        table.append(
            _row(value, level, ("45", "Pessoas"), (code, name), variable, (year, year), *categories)
        )
    return table


def _keys(rows):
    return sorted(name for name in rows.columns if name[1:].isdecimal())


def _row(value, level, unit, *dimensions):
    row = {"NC": level[0], "NN": level[1], "MC": unit[0], "MN": unit[1], "V": value}
    for number, (code, name) in enumerate(dimensions, 1):
        row |= {f"D{number}C": code, f"D{number}N": name}
    return row
