from functools import partial

from povo.schemas.text.language import verbatim
from povo.tasks.toolkit.step import side_by_side, step


@step(verbatim("Scale"))
def scale(number, *, by=1):
    return number * by


def scaled():
    return side_by_side(partial(scale, 2, by=10), partial(scale, 3))


def test_steps_side_by_side_get_their_keywords():
    assert scaled() == [20, 3]


def test_they_get_them_inside_a_flow_too(prefect_api):
    from prefect import flow

    assert flow(scaled)() == [20, 3]
