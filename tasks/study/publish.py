"""Publish a study's page, document, workbook and projections together."""

import re
import unicodedata
from pathlib import Path

from povo.schemas.tables.study import STUDY_PROJECTIONS
from povo.schemas.text.language import Language
from povo.tasks.study import TEXTS
from povo.tasks.study.analysis import Study
from povo.tasks.study.chapter import prose
from povo.tasks.study.chapter.document import write_document
from povo.tasks.study.chapter.page import study_page
from povo.tasks.study.chapter.workbook import write_workbook
from povo.tasks.toolkit.artifacts import show_summary, show_table
from povo.tasks.toolkit.folders import publishing
from povo.tasks.toolkit.links import show_links
from povo.tasks.toolkit.parquet import write_tables
from povo.tasks.toolkit.step import step


@step(TEXTS("step.publish"))
def publish_study(study: Study, out: Path, language: Language) -> str:
    """Write `out/study/<place>/`, and return a few lines that sum the study up."""
    say = TEXTS.wording(language)
    target = out / "study" / folder_name(study.place.name)
    with publishing(out, target) as folder:
        page = study_page(study, say)
        (folder / "study.html").write_text(page, encoding="utf-8")
        write_document(page, folder / "study.docx")
        write_workbook(study, say, folder / "study.xlsx")
        write_tables(folder, {STUDY_PROJECTIONS: study.projections})
    lines = [
        say("title", place=study.place.name),
        *prose.warnings(study, say),
        *prose.summary(study, say),
        str(target / "study.html"),
    ]
    show_summary("study", lines)
    show_links(target)
    milestones = study.milestones.drop("urban_share")
    show_table("design-population", TEXTS("design.heading"), milestones, TEXTS.section("columns"))
    return "\n".join(lines)


def folder_name(place: str) -> str:
    """A name that is safe on any disk, as in `sao-joao-del-rei-mg`."""
    plain = unicodedata.normalize("NFKD", place).encode("ascii", "ignore").decode()
    return "-".join(re.findall("[a-z0-9]+", plain.lower()))[:100] or "place"
