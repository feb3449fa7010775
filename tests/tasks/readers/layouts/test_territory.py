import io
import json

import pytest
import shapefile

from povo.tasks.readers.files import read_file

DTB = """RELATÓRIO DE DIVISÃO TERRITORIAL BRASILEIRA
DATA BASE: 31/12/2024
UF;Região Geográfica Imediata;Nome Região Geográfica Imediata;Município;Código Município Completo;\
Nome_Município;Código de Distrito Completo;Nome_Distrito
11;110005;Cacoal;00015;1100015;Alta;110001505;Alta
11;110005;Cacoal;00015;1100015;Alta;110001515;Filadélfia
"""


def tables(readings):
    return {r.table.name: r.rows.select(r.table.dtypes.names()).rows() for r in readings}


def dbf(*records):
    buffer = io.BytesIO()
    with shapefile.Writer(dbf=buffer) as table:
        table.field("CD_MUN", "C", 7)
        table.field("NM_MUN", "C", 30)
        table.field("AREA_KM2", "N", 12, 3)
        for record in records:
            table.record(*record)
    return buffer.getvalue()


def test_the_register_gives_municipalities_districts_and_regions(read):
    assert tables(read(DTB)) == {
        "municipal_register": [(1100015, 2024, "Alta")],
        "district_register": [
            (110001505, 2024, None, "Alta"),
            (110001515, 2024, None, "Filadélfia"),
        ],
        "municipal_regions": [(1100015, "immediate_region", 2024, 110005, "Cacoal")],
    }


def test_an_older_register_has_its_codes_in_parts_and_its_year_in_its_name(read):
    text = "UF;Mesorregião;Município;Nome_Município;Distrito;Nome_Distrito\n11;2;15;Alta;5;Sede\n"
    assert tables(read(text, "dtb_2010.csv")) == {
        "municipal_register": [(1100015, 2010, "Alta")],
        "district_register": [(110001505, 2010, None, "Sede")],
    }


def test_the_nested_json_is_an_undated_register(read):
    region = {"id": 510008, "nome": "Sorriso"}
    place = {"id": 5101837, "nome": "Boa", "microrregiao": None, "regiao-imediata": region}
    assert tables(read(json.dumps([place]), "places.json")) == {
        "municipal_register": [(5101837, None, "Boa")],
        "municipal_regions": [(5101837, "immediate_region", None, 510008, "Sorriso")],
    }


def test_a_meshs_table_gives_areas_without_the_lagoons(read, refused):
    content = dbf(("3157336", "São Tomé", 3.565), ("4300001", "Lagoa Mirim", 2872.3))
    (areas,) = read(content, "BR_Municipios_2024.dbf")
    assert areas.rows["municipality_code", "year", "area", "municipality_name"].rows() == [
        (3157336, 2024, 3.565, "São Tomé")
    ]
    assert "nothing gives the year" in str(refused(content, "mesh.dbf")[0])
    assert "cut off" in str(refused(content[:-20], "BR_2024.dbf")[0])


def test_a_municipality_in_two_metropolitan_areas_counts_in_the_one_it_joined_last(read):
    text = "COD_RECMETROPOL;NOME_RECMETROPOL;COD_MUN;DATA\n"
    text += "1;A;4200101;30.12.2010\n2;B;4200101;01.02.2012\n"
    assert read(text)[0].rows["region_name"].to_list() == ["B"]


@pytest.mark.parametrize(
    ("path", "rows"),
    [
        ("brazil-more/territory/DTB_2021.zip", {"district_register": 10_649}),
        ("brazil-more/territory/AR_BR_RG_UF_RGINT_RGI_MUN_2023.xls", {"areas": 5570}),
        ("brazil-more/regions/Composicao_RM_2024.xlsx", {"municipal_regions": 1398}),
        ("replies/macroregiao_de_saude_AC.csv", {"municipal_regions": 22}),
        ("replies/DISTRITOS-SUBDISTRITOS_NOVOS_E_EXTINTOS_2025.csv", {"district_register": 13}),
    ],
)
def test_ibges_own_files(shared_data, path, rows):
    found = {r.table.name: r.rows.height for r in read_file(shared_data / path)}
    assert rows.items() <= found.items()
