import json


def test_tabnet_of_one_year(read):
    (reading,) = read(
        ' População Residente - Brasil\nPeríodo:2012\n"Município";"População_residente"\n'
        '"110001 Alta Floresta";24069\n"431453 Pinto Bandeira";-\n"Total";24069\n'
    )
    assert reading.table.name == "other_populations"
    assert reading.rows.select("municipality_code_given", "year", "population").rows() == [
        ("110001", 2012, 24069)
    ]


def test_aggregates_give_people_and_dwellings(read):
    counts, dwellings = read(
        "CD_MUN;NM_MUN;v0001;v0005;v0007;v0008\n1100015;Alta;21494;2,8;7699;.\n1100023;B;.;.;.;.\n"
    )
    assert counts.rows.rows() == [(1100015, 2022, 2022, "Alta", 21494, None, None, 2)]
    assert dwellings.rows.rows() == [(1100015, 2022, 2.8, 7699, None, 2, "Alta")]
    assert "1100023" in counts.notices[0].en


def test_aggregates_of_tracts_are_not_districts(read):
    assert read("CD_SETOR;CD_DIST;v0001\n110001505000002;110001505;928\n") == []


def test_a_mesh_of_municipalities_but_not_of_states(read):
    outline = {"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [0, 1], [0, 0]]]}

    def mesh(**properties):
        features = [{"properties": properties, "geometry": outline}]
        return read(json.dumps({"type": "FeatureCollection", "features": features}), "a.geojson")

    for properties in ({"codarea": "1100015"}, {"CD_MUN": 1100015}):
        code, geometry, _ = mesh(**properties)[0].rows.row(0)
        assert (code, json.loads(geometry)) == (1100015, outline)
    assert mesh(codarea="11") == []
