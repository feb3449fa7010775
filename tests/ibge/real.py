"""The real files, put back into the forms in which their publishers serve them.

What had no real reply is derived from the shared tables; docs/accuracy.md lists it.
"""

import json

import polars as pl
import shapefile

from povo.demography.geography import CODE
from tests.ibge import forms, real_tables
from tests.ibge.stand_in import StandIn

_TITLE = [
    ["Projeções das Populações, Revisão 2024"],
    ["Brasil, Grandes Regiões e Unidades da Federação"],
]


def real_ibge(data):
    """A stand-in that serves the folder of real data."""
    files = _files(data / "brazil") | _territory(data) | _elections(data)
    return StandIn(files, real_tables.tables(data))


def _files(brazil):
    def content(pattern):
        return next(brazil.rglob(pattern)).read_bytes()

    def projection(pattern, sheet, subtitle):
        table = pl.read_csv(content(pattern), infer_schema_length=None)
        return forms.workbook([*_TITLE, [subtitle], [], [], table.columns, *table.rows()], sheet)

    def aggregates(level):
        name = f"Agregados_por_{level}_basico_BR.csv"
        return forms.zipped(name, content(name))

    return {
        forms.POPULATIONS: projection(
            "*_tab1_*", "1) POP_IDADE SIMPLES", "População por sexo e idade simples - 2000/2070"
        ),
        forms.INDICATORS: content("*_tab4_*"),
        forms.LIFE_TABLES: projection(
            "*_tab5_*", "5) TÁBUAS DE MORTALIDADE", "Tábuas de mortalidade - 2000/2070"
        ),
        forms.RESTATED_2010: content("CD2022_*"),
        f"{forms.RESTATED_2022}.xls": content("POP_TCU_2023_*"),
        forms.DISTRICTS: aggregates("distritos"),
        forms.DWELLINGS: aggregates("municipios"),
        **{
            forms.release(2024, name): content(name)
            for name in ("estimativa_dou_2024.xls", "POP2024_20241230.xls")
        },
    }


def _territory(data):
    def content(pattern):
        return next((data / "brazil-more").rglob(pattern)).read_bytes()

    def register(year, name):
        return {f"divisao_territorial/{year}/DTB_{year}.zip": forms.zipped(name, content(name))}

    with (data / "brazil-more/territory/BR_Municipios_2024.dbf").open("rb") as dbf:
        records = shapefile.Reader(dbf=dbf, encodingErrors="replace").records()
    areas = [["CD_MUN", "AR_MUN_2024"], *([r["CD_MUN"], r["AREA_KM2"]] for r in records)]
    files = {
        **register(2022, "RELATORIO_DTB_BRASIL_DISTRITO.xls"),
        **register(2024, "RELATORIO_DTB_BRASIL_2024_MUNICIPIOS.xls"),
        "areas_territoriais/2022/AR_BR_RG_UF_RGINT_MES_MIC_MUN_2022.xlsx": content("AR_*2022*"),
        "areas_territoriais/2023/AR_BR_RG_UF_RGINT_RGI_MUN_2023.xls": content("AR_*2023*"),
        "areas_territoriais/2024/AR_BR_RG_UF_RGINT_RGI_MUN_2024.xlsx": forms.workbook(
            areas, "AR_BR_MUN_2024"
        ),
    }
    mesh = json.loads((data / "brazil/maps/municipios.geojson").read_bytes())
    mesh["features"] = [f for f in mesh["features"] if str(f["properties"]["codarea"])[:2] != "51"]
    mesh["features"] += json.loads((data / "replies/malha_MT.geojson").read_bytes())["features"]
    health = pl.read_csv(content("municipios_e_regioes*"), separator=";").select(
        cod_regiao_de_saude="CO_REGSAUD",
        regiao_de_saude="DS_NOME",
        cod_municipio="CO_MUNICIP",
        no_municipio="DS_NOMEPAD",
    )
    return {f"{forms.TERRITORY}/{path}": file for path, file in files.items()} | {
        f"{forms.METROPOLITAN}/Composicao_RM_2024.xlsx": content("Composicao_RM*"),
        forms.MESH: json.dumps(mesh).encode(),
        forms.HEALTH_REGIONS: forms.zipped(
            "macroregiao_de_saude.csv", "\ufeff" + health.write_csv(separator=";")
        ),
    }


def _elections(data):
    """2024 and the codes are the TSE's own files. No table has 2002, 2006, 2010 or 2014."""
    codes = (data / "replies/municipio_tse_ibge.csv").read_bytes()
    places = pl.read_csv(codes, separator=";", encoding="latin-1").rename(
        {"CD_MUNICIPIO_IBGE": CODE}
    )
    voters, turnout = (
        pl.read_csv(data / f"brazil-more/indicators/{n}.csv") for n in ("voters", "turnout")
    )
    rows = voters.join(turnout, [CODE, "year"]).join(places, CODE).select(
        ANO_ELEICAO="year", CD_TIPO_ELEICAO=2, NR_TURNO=1, SG_UF="SG_UF",
        CD_MUNICIPIO="CD_MUNICIPIO_TSE", NM_MUNICIPIO="NM_MUNICIPIO_TSE",
        CD_CARGO=pl.when(pl.col("year") % 4 == 0).then(13).otherwise(3),
        QT_APTOS="value", QT_COMPARECIMENTO="value_right",
    )  # fmt: skip
    results = {
        year: part.write_csv(separator=";").encode("latin-1")
        for (year,), part in rows.group_by("ANO_ELEICAO")
    }
    results[2024] = (data / "replies/detalhe_votacao_munzona_2024_BRASIL.csv").read_bytes()
    return {forms.TSE_CODES: forms.zipped("municipio_tse_ibge.csv", codes)} | {
        forms.election(year): forms.zipped(f"detalhe_votacao_munzona_{year}_BRASIL.csv", content)
        for year, content in results.items()
    }
