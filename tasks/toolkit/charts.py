"""Altair charts in one style, as inline SVG with localised numbers."""

import re
import zlib
from typing import Any

import altair as alt
import vl_convert
from markupsafe import Markup

from povo.schemas.text.language import Wording

INK, MUTED, RULE = "#1c2733", "#5b6773", "#dde2e7"
# Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
BLUE, RED, GREEN, ORANGE = "#0072b2", "#d55e00", "#009e73", "#e69f00"
PALETTE = [BLUE, RED, GREEN, ORANGE, "#cc79a7", "#56b4e9", "#7a6a53"]

WIDE, NARROW = 720, 350

# vl-convert measures text in Liberation Sans, whose widths are Arial's and Helvetica's.
_THEME: dict[str, Any] = {
    "font": "Liberation Sans, Arial, Helvetica, sans-serif",
    "background": None,
    "padding": 4,
    "view": {"stroke": None},
    "range": {"category": PALETTE},
    "mark": {"color": BLUE, "aria": False},
    "line": {"strokeWidth": 2},
    "axis": {
        "labelColor": MUTED,
        "labelFontSize": 12,
        "titleColor": MUTED,
        "titleFontSize": 12,
        "titleFontWeight": "normal",
        "domainColor": MUTED,
        "tickColor": MUTED,
        "gridColor": RULE,
    },
    "axisX": {"grid": False, "labelAngle": 0, "labelFlush": False, "tickCount": 6},
    "axisY": {"domain": False, "ticks": False, "labelPadding": 6, "tickCount": 5},
    "legend": {"orient": "bottom", "title": None, "labelColor": INK, "labelFontSize": 12},
}


def year_axis(field: str = "year") -> alt.X:
    """Years along the bottom, with no thousands separator."""
    axis = alt.Axis(format="d", tickMinStep=1)
    scale = alt.Scale(zero=False, nice=False, padding=8)
    return alt.X(f"{field}:Q", title=None, axis=axis, scale=scale)


def draw(
    chart: alt.TopLevelMixin, say: Wording, label: str, width: int = NARROW, height: int = 220
) -> Markup:
    """A single or layered chart as SVG of that outer size. `label` is read to the blind."""
    spec = chart.to_dict(validate=False) | {"width": width, "height": height, "autosize": "fit"}
    spec.pop("config", None)
    thousands, decimal = (mark for mark in say.number(1000, 1) if not mark.isdigit())
    svg = vl_convert.vegalite_to_svg(
        spec,
        config=_THEME | {"legend": _THEME["legend"] | {"columns": 2 if width <= NARROW else 7}},
        format_locale={
            "decimal": decimal,
            "thousands": thousands,
            "grouping": [3],
            "currency": ["", ""],
        },
        allowed_base_urls=[],
    )
    # Vega numbers clip paths and gradients afresh in each chart, but a page shares its ids.
    svg = re.sub(r'(id="|url\(#)(clip|gradient)', rf"\1c{zlib.crc32(svg.encode()):x}\2", svg)
    # Vega has escaped every text in the drawing.
    return Markup('<div class="chart" role="img" aria-label="{}">{}</div>').format(
        label, Markup(svg)
    )


def draw_wide(chart: alt.TopLevelMixin, say: Wording, label: str, height: int = 300) -> Markup:
    """A chart across the page, drawn again for phones, where shrunken text would be unreadable."""
    return Markup('<div class="on-wide">{}</div><div class="on-narrow">{}</div>').format(
        draw(chart, say, label, WIDE, height), draw(chart, say, label, NARROW, height)
    )
