"""The study as a Word document, made from its page so that the two say the same."""

import io
import re
from pathlib import Path
from typing import Any

import vl_convert
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Cm, Pt
from lxml import html

from povo.tasks.study.chapter import word

_ONLY_ON_SCREEN = {"on-narrow", "on-screen"}
_HEADINGS = {"h1": 0, "h2": 1, "h3": 2}
_WIDE_PIXELS = 720
# A table of up to this many rows stays on one page.
_SHORT_TABLE = 15


def write_document(page: str, path: Path) -> None:
    # An HTML parser would lower the case of SVG's attributes, so the charts are taken out first.
    charts: list[str] = []

    def set_aside(found: re.Match[str]) -> str:
        charts.append(found[0])
        return f'<img data-chart="{len(charts) - 1}">'

    root = html.fromstring(re.sub(r"<svg.*?</svg>", set_aside, page, flags=re.DOTALL))
    document = word.new_document(_text(root.find("head/title")), root.get("lang"))
    _write(document, root.body, charts)
    # Through memory, so that a full disk is reported as one.
    document.save(buffer := io.BytesIO())
    path.write_bytes(buffer.getbuffer())


def _write(document: Any, parent: Any, charts: list[str]) -> None:
    for node in parent:
        if node.tag in ("nav", "script", "dl") or _is_hidden(node):
            continue
        if node.tag in _HEADINGS:
            document.add_heading(_text(node), _HEADINGS[node.tag])
        elif node.tag == "figcaption":
            _caption(document, node)
        elif node.tag in ("p", "li"):
            paragraph = document.add_paragraph(style="List Bullet" if node.tag == "li" else None)
            paragraph.paragraph_format.keep_with_next = node.get("class") in ("formula", "equation")
            _add_runs(paragraph, node)
        elif node.tag == "table":
            _add_table(document, node)
        elif node.tag == "img":
            svg = charts[int(node.get("data-chart"))]
            pixels = int(re.findall(r'width="(\d+)', svg)[0])
            image = io.BytesIO(vl_convert.svg_to_png(svg, scale=2))
            document.add_picture(image, width=Cm(word.WIDTH_CM * pixels / _WIDE_PIXELS))
        else:
            _write(document, node, charts)


def _is_hidden(node: Any) -> bool:
    return not _ONLY_ON_SCREEN.isdisjoint(node.get("class", "").split())


def _text(node: Any) -> str:
    return _tidy(node.text_content()).strip()


def _tidy(text: str | None) -> str:
    """As a browser spaces it, and without the control characters that Word refuses."""
    return re.sub(r"[\x00-\x20]+", " ", text or "")


def _caption(document: Any, node: Any) -> None:
    document.add_paragraph(_text(node), "Caption").paragraph_format.keep_with_next = True


def _add_runs(paragraph: Any, node: Any, tags: tuple[str, ...] = ()) -> None:
    def add(text: str | None) -> None:
        font = paragraph.add_run(_tidy(text)).font
        font.bold, font.italic, font.superscript = ("strong" in tags, "i" in tags, "sup" in tags)

    add(node.text)
    for child in node:
        if not _is_hidden(child):
            _add_runs(paragraph, child, (*tags, child.tag))
        add(child.tail)


def _add_table(document: Any, node: Any) -> None:
    for caption in node.findall("caption"):
        _caption(document, caption)
    rows = list(node.iter("tr"))
    widths, points = word.column_widths([[_text(cell) for cell in row] for row in rows])
    table = word.add_table(document, widths)
    for row in rows:
        cells = word.add_row(table, is_header=row is rows[0])
        for position, (cell, source) in enumerate(zip(cells, row, strict=True)):
            paragraph = cell.paragraphs[0]
            font = paragraph.add_run(_text(source)).font
            font.size, font.bold = Pt(points), row is rows[0] or row.get("class") == "marked"
            font.name = word.TABLE_FONT
            stays = row is rows[0] or (len(rows) <= _SHORT_TABLE and row is not rows[-1])
            paragraph.paragraph_format.keep_with_next = stays
            if position and source.get("class") != "text":
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    document.add_paragraph()
