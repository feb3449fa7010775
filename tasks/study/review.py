"""Have a study's figures reviewed, and keep for its page what the review says of them."""

import logging
from dataclasses import replace

import polars as pl

from povo.tasks.review import TEXTS as REVIEW_TEXTS
from povo.tasks.review.study import review_history
from povo.tasks.study.place import Place
from povo.tasks.study.request import Request
from povo.tasks.toolkit.step import step


@step(REVIEW_TEXTS("step.review"))
def review_place(request: Request, place: Place) -> Place:
    """Judge the study file's own figures. Those from a data folder were reviewed with it."""
    file = request.file
    given = [*file.censuses, *file.counts, *([file.estimate] if file.estimate else [])]
    history = place.history.with_columns(
        is_census=pl.col("source") == "census",
        is_users=pl.col("year").is_in([figure.year for figure in given]),
    )
    name = next(iter(request.sources), place.name)
    doubts = (*review_history(history, place.name, name, file.accepted), *place.doubts)
    for doubt in doubts:
        logging.getLogger(__name__).warning(doubt)
    return replace(place, doubts=doubts)
