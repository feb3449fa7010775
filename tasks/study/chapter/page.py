"""The study as one page, which prints as a chapter of the plan."""

import re
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

from markupsafe import Markup, escape

from povo.schemas.text.language import Wording
from povo.tasks.study.analysis import Study
from povo.tasks.study.chapter import choice, figures, prose, tables
from povo.tasks.toolkit.pages import render_page


def study_page(study: Study, say: Wording) -> str:
    return render_page(
        Path(__file__).with_name("study.html"),
        say,
        study=study,
        prose=prose,
        choice=choice,
        tables=tables,
        figures=figures,
        cell=partial(_cell, say),
        typeset=_typeset,
        paragraphs=_paragraphs,
        next_table=count(1).__next__,
        next_figure=count(1).__next__,
    )


def _cell(say: Wording, value: Any, kind: tables.Kind) -> str:
    if kind in ("text", "year"):
        return str(value)
    if kind == "share":
        return say.percent(value)
    if kind == "rate":
        return say.percent(value, 2, signed=True)
    return say.number(value, {"people": 0, "years": 1, "decimal": 2}[kind])


def _typeset(equation: str) -> Markup:
    """Raise the exponents of an equation, and put its variables in italics."""
    unbroken = re.sub(" ([·/=]) ", "\N{NO-BREAK SPACE}\\1\N{NO-BREAK SPACE}", equation)
    html = re.sub(r"\^\((.*?)\)", r"<sup>\1</sup>", str(escape(unbroken)))
    return Markup(re.sub(r"\b([PEtxkshc])\b", r"<i>\1</i>", html))


def _paragraphs(note: str) -> list[str]:
    return [paragraph for paragraph in re.split(r"\n\s*\n", note) if paragraph]
