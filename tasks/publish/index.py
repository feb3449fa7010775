"""Which files of an output folder are results, and the page that lists them."""

import re
from pathlib import Path
from zoneinfo import ZoneInfo

from povo.demography.calendar import TIME_ZONE
from povo.schemas.text.language import Language
from povo.tasks.publish import TEXTS
from povo.tasks.publish.stored_run import original_of, stored_runs
from povo.tasks.toolkit.links import ENDINGS, result_files
from povo.tasks.toolkit.pages import render_page

# A form may name an output folder inside the operator's, so these can lie at any depth.
_RESULT = re.compile(
    r"(?:[^.][^/]*/)*?(?:(?:runs|editions|backtest|study)/[^.][^/]*|latest|rates(?:/tables)?)/[^.][^/]*"
)


def is_result(out: Path, path: Path) -> bool:
    """Both paths must be resolved."""
    return (
        path.is_relative_to(out)
        and bool(_RESULT.fullmatch(path.relative_to(out).as_posix()))
        and path.suffix in ENDINGS
        and path.is_file()
    )


def index_page(out: Path, language: Language) -> str:
    others = sorted([*out.glob("backtest/[!.]*"), *out.glob("study/[!.]*"), *out.glob("rates")])
    return render_page(
        Path(__file__).with_name("index.html"),
        TEXTS.wording(language),
        runs=stored_runs(out),
        editions={original_of(folder) for folder in out.glob("editions/[0-9][0-9][0-9][0-9]")},
        others=others,
        zone=ZoneInfo(TIME_ZONE),
        files=result_files,
        address=lambda path: path.relative_to(out).as_posix(),
    )
