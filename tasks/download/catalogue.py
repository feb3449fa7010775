"""What the current edition needs from IBGE, and where IBGE keeps it."""

from dataclasses import dataclass

from povo.schemas import inputs, projection
from povo.schemas.language import Text
from povo.schemas.table import Table
from povo.tasks.download import TEXTS

# The first projection revision, and the first estimates, that rest on the 2022 census.
FIRST_YEAR = 2024


@dataclass(frozen=True, kw_only=True)
class Publication:
    """Files on IBGE's file server. Their names are read from the folder's listing."""

    title: Text
    table: Table
    # `<year>` stands for every year's folder from `FIRST_YEAR` on.
    folder: str
    # Shell patterns for the names, without their extensions.
    names: tuple[str, ...]
    saved_in: str
    # Names are unpredictable, so the folder's other spreadsheets are tried as well.
    try_others: bool = False

    @property
    def is_yearly(self) -> bool:
        return self.folder.endswith("<year>")


@dataclass(frozen=True, kw_only=True)
class Query:
    """One census's count by urban and rural situation, from SIDRA."""

    title: Text
    table: Table
    number: int
    level: int
    year: int
    categories: str
    saved_as: str

    def path(self, places: str = "all") -> str:
        """The request for variable 93, resident people."""
        return f"values/t/{self.number}/n{self.level}/{places}/v/93/p/{self.year}/{self.categories}"


_PROJECTION = "Projecao_da_Populacao/Projecao_da_Populacao_<year>"
_CENSUS = "Censos/Censo_Demografico_2022"
_AGGREGATES = f"{_CENSUS}/Agregados_por_Setores_Censitarios"

PUBLICATIONS = (
    Publication(
        title=TEXTS("source.populations"),
        table=projection.AGE_SEX_POPULATIONS,
        folder=_PROJECTION,
        names=("projecoes_*_idade_simples*",),
        saved_in="projections",
    ),
    Publication(
        title=TEXTS("source.indicators"),
        table=projection.PROJECTION_INDICATORS,
        folder=_PROJECTION,
        names=("projecoes_*_indicadores*",),
        saved_in="projections",
    ),
    Publication(
        title=TEXTS("source.life_tables"),
        table=projection.MORTALITY,
        folder=_PROJECTION,
        names=("projecoes_*_tabuas_mortalidade*",),
        saved_in="projections",
    ),
    Publication(
        title=TEXTS("source.restated_2022"),
        table=inputs.CENSUS_COUNTS,
        folder=f"{_CENSUS}/Populacao_e_domicilios_Primeiros_resultados/Resultados_da_2a_apuracao_20231027",
        names=("CD2022_Populacao_2010_Compatibilizada*",),
        saved_in="boundaries",
    ),
    Publication(
        title=TEXTS("source.restated_2023"),
        table=inputs.CENSUS_COUNTS,
        folder="Informacoes_Gerais_e_Referencia/"
        "Relacao_da_Populacao_dos_Municipios_para_publicacao_no_DOU_em_2023",
        names=("POP_TCU_2023_Municipios*",),
        saved_in="boundaries",
    ),
    Publication(
        title=TEXTS("source.districts"),
        table=inputs.DISTRICT_COUNTS,
        folder=f"{_AGGREGATES}/Agregados_por_Distrito_csv",
        names=("Agregados_por_distritos_basico_BR*",),
        saved_in="census",
    ),
    Publication(
        title=TEXTS("source.dwellings"),
        table=inputs.DWELLINGS,
        folder=f"{_AGGREGATES}/Agregados_por_Municipio_csv",
        names=("Agregados_por_municipios_basico_BR*",),
        saved_in="census",
    ),
    Publication(
        title=TEXTS("source.releases"),
        table=inputs.OFFICIAL_ESTIMATES,
        folder="Estimativas_de_Populacao/Estimativas_<year>",
        names=("estimativa_dou_*", "POP20*"),
        saved_in="official",
        try_others=True,
    ),
)

# Classification 1 is the situation and 2 is sex. Table 9923 numbers its total 6795, not 0.
_SPLIT_202 = "c1/0,1,2/c2/0"
_SPLIT_9923 = "c1/6795,1,2"

QUERIES = (
    Query(
        title=TEXTS("source.census_split", year=2000),
        table=inputs.CENSUS_COUNTS,
        number=202,
        level=6,
        year=2000,
        categories=_SPLIT_202,
        saved_as="census/sidra_202_municipalities_2000.json",
    ),
    Query(
        title=TEXTS("source.census_split", year=2010),
        table=inputs.CENSUS_COUNTS,
        number=202,
        level=6,
        year=2010,
        categories=_SPLIT_202,
        saved_as="census/sidra_202_municipalities_2010.json",
    ),
    Query(
        title=TEXTS("source.census_split", year=2022),
        table=inputs.CENSUS_COUNTS,
        number=9923,
        level=6,
        year=2022,
        categories=_SPLIT_9923,
        saved_as="census/sidra_9923_municipalities_2022.json",
    ),
    Query(
        title=TEXTS("source.district_split"),
        table=inputs.DISTRICT_COUNTS,
        number=9923,
        level=10,
        year=2022,
        categories=_SPLIT_9923,
        saved_as="census/sidra_9923_districts_2022.json",
    ),
)
