"""A Word document's layout: its page, language and numbering, and tables that read well."""

from collections.abc import Sequence
from typing import Any

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Cm, Pt

WIDTH_CM = 16
# Every system has it, or a font of the same widths.
TABLE_FONT = "Arial"

_POINTS = 8
# A bold digit's width in parts of the font's size, even where a wider font stands in for it.
_LETTER_WIDTH = 0.72
_CELL_MARGIN = Cm(0.1)
_SECTIONS = 99  # An id that python-docx's template does not use.


def new_document(title: str, language: str) -> Any:
    """A4, with numbered sections and pages. `language` is a tag, such as `pt-BR`."""
    document = docx.Document()
    section, about = document.sections[0], document.core_properties
    section.page_width, section.page_height = Cm(21), Cm(29.7)
    section.left_margin = section.right_margin = Cm((21 - WIDTH_CM) / 2)
    about.title, about.language, about.author, about.comments = title[:255], language, "Povo", ""
    for default in document.styles.element.iter(qn("w:lang")):
        default.set(qn("w:val"), "en-GB" if language == "en" else language)
    footer = section.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    footer._p.append(_element("fldSimple", "<w:r><w:t>1</w:t></w:r>", instr="PAGE"))
    _number_sections(document)
    return document


def _number_sections(document: Any) -> None:
    """Word's own numbering, which goes on counting inside a larger document."""
    styles = {"Heading 1": "%1", "Heading 2": "%1.%2"}
    levels = "".join(
        f'<w:lvl w:ilvl="{level}"><w:start w:val="1"/><w:numFmt w:val="decimal"/>'
        f'<w:pStyle w:val="{document.styles[style].style_id}"/><w:suff w:val="space"/>'
        f'<w:lvlText w:val="{text}"/></w:lvl>'
        for level, (style, text) in enumerate(styles.items())
    )
    numbering = document.part.numbering_part.element
    numbering.insert(0, _element("abstractNum", levels, abstractNumId=_SECTIONS))
    number = numbering.add_num(_SECTIONS).numId
    for level, style in enumerate(styles):
        numbered = document.styles[style].element.get_or_add_pPr().get_or_add_numPr()
        numbered.get_or_add_ilvl().val, numbered.get_or_add_numId().val = level, number


def column_widths(rows: Sequence[Sequence[str]]) -> tuple[list[int], float]:
    """Widths that hold each column's longest word, and the font's size at which they do.

    The room that is left goes mostly to the columns whose cells have several words.
    """
    columns = list(zip(*rows, strict=True))
    words = [max(len(word) for cell in cells for word in cell.split(" ")) for cells in columns]
    lines = [max(map(len, cells[1:]), default=0) for cells in columns]
    wanted = [2 + max(line - word, 0) for line, word in zip(lines, words, strict=True)]
    room = Cm(WIDTH_CM) - 2 * _CELL_MARGIN * len(columns)
    fitting = room / (sum(words) * _LETTER_WIDTH * Pt(1))
    # Word's sizes go by half points. Only a user's endless word could ask for less than six.
    points = max(min(_POINTS, int(2 * fitting) / 2), 6)
    letter = min(_LETTER_WIDTH * Pt(points), room / sum(words))
    spare = room - letter * sum(words)
    widths = [
        int(2 * _CELL_MARGIN + letter * word + spare * want / sum(wanted))
        for word, want in zip(words, wanted, strict=True)
    ]
    return widths, points


def add_table(document: Any, widths: Sequence[int]) -> Any:
    table = document.add_table(0, len(widths), "Table Grid")
    table.autofit = False
    for column, width in zip(table.columns, widths, strict=True):
        column.width = width
    margins = "".join(
        f'<w:{side} w:w="{_CELL_MARGIN.twips}" w:type="dxa"/>' for side in ("left", "right")
    )
    table._tbl.tblPr.find(qn("w:tblLayout")).addnext(_element("tblCellMar", margins))
    return table


def add_row(table: Any, *, is_header: bool) -> Sequence[Any]:
    """The cells of a new row, which no page break divides. A header repeats on every page."""
    row = table.add_row()
    properties = row._tr.get_or_add_trPr()
    properties.append(_element("cantSplit"))
    if is_header:
        properties.append(_element("tblHeader"))
    return list(row.cells)


def _element(tag: str, inner: str = "", **attributes: object) -> Any:
    named = " ".join(f'w:{name}="{value}"' for name, value in attributes.items())
    return parse_xml(f"<w:{tag} {nsdecls('w')} {named}>{inner}</w:{tag}>")
