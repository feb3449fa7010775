import polars as pl

from povo.demography.study.design import design_population
from povo.demography.study.floating import floating_population
from povo.schemas.settings.study_file import Census, Event, Floating, Lodging

RESIDENTS = pl.DataFrame({"year": [2020, 2025, 2030], "population": [1000, 1100, 1200]})


def design(urban, floating=0):
    return design_population(
        RESIDENTS, Census(year=2020, population=1000, urban=urban), 0.9, floating
    )


def test_the_urban_share_reaches_the_ceiling_at_the_horizon():
    assert design(500, floating=30).select("urban", "rural", "design").rows() == [
        (500, 500, 1030),
        (770, 330, 1130),
        (1080, 120, 1230),
    ]


def test_a_share_above_the_ceiling_is_held_and_an_unknown_one_stays_unknown():
    assert design(1000)["rural"].to_list() == [0, 0, 0]
    assert design(None)["urban"].to_list() == [None] * 3


def test_floating_population_counts_no_resident_and_only_the_largest_event():
    people = floating_population(
        Floating(
            occasional_dwellings=100,
            household_size=2.5,
            lodging=[Lodging(name="a", beds=40, occupancy=0.5), Lodging(name="b", beds=10)],
            events=[
                Event(name="fair", attendance=5000, resident_share=0.9),
                Event(name="race", attendance=800),
                Event(name="feast"),
            ],
        )
    )
    assert (people.in_dwellings, people.in_lodging, people.at_largest_event) == (250, 30, 800)
    assert people.total == 1080


def test_an_unknown_floating_population_is_not_zero():
    assert floating_population(Floating(events=[Event(name="feast")])).total is None
