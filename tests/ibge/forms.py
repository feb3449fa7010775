"""The paths and containers in which the publishers serve their files."""

import io
import zipfile

import xlsxwriter

PROJECTION = "ibge_files/Projecao_da_Populacao/Projecao_da_Populacao_2024/projecoes_2024_"
POPULATIONS = f"{PROJECTION}tab1_idade_simples.xlsx"
INDICATORS = f"{PROJECTION}tab4_indicadores.xlsx"
LIFE_TABLES = f"{PROJECTION}tab5_tabuas_mortalidade.xlsx"
RESTATED_2010 = (
    "ibge_files/Censos/Censo_Demografico_2022/Populacao_e_domicilios_Primeiros_resultados/"
    "Resultados_da_2a_apuracao_20231027/CD2022_Populacao_2010_Compatibilizada_20231222.xlsx"
)
RESTATED_2022 = (
    "ibge_files/Informacoes_Gerais_e_Referencia/"
    "Relacao_da_Populacao_dos_Municipios_para_publicacao_no_DOU_em_2023/"
    "POP_TCU_2023_Municipios_POP2022_Malha2023"
)
_AGGREGATES = (
    "ibge_files/Censos/Censo_Demografico_2022/Agregados_por_Setores_Censitarios/Agregados_por_"
)
DISTRICTS = f"{_AGGREGATES}Distrito_csv/Agregados_por_distritos_basico_BR_20260520.zip"
DWELLINGS = f"{_AGGREGATES}Municipio_csv/Agregados_por_municipios_basico_BR_20260520.zip"


TERRITORY = "ibge_geo/organizacao_do_territorio/estrutura_territorial"
METROPOLITAN = f"{TERRITORY}/municipios_por_regioes_metropolitanas/Situacao_2020a2029"
MESH = (
    "ibge_api/api/v4/malhas/paises/BR"
    "?intrarregiao=municipio&qualidade=minima&formato=application/vnd.geo+json"
)
HEALTH_REGIONS = "health/dbgeral/macroregiao_de_saude_csv.zip"
TSE_CODES = "tse/municipio_tse_ibge/municipio_tse_ibge.zip"


def election(year):
    return f"tse/detalhe_votacao_munzona/detalhe_votacao_munzona_{year}.zip"


def release(year, name):
    return f"ibge_files/Estimativas_de_Populacao/Estimativas_{year}/{name}"


def workbook(rows, sheet=None):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        cells = book.add_worksheet(sheet)
        for number, row in enumerate(rows):
            cells.write_row(number, 0, row)
    return content.getvalue()


def zipped(name, member):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, member)
    return content.getvalue()
