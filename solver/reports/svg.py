"""Pictures as SVG, which the slides show as they are and the PDFs keep as vectors."""

import unicodedata

from markupsafe import Markup

from solver.io.escaping import xml_text
from solver.model.arrays import Array

INK, QUIET, RULE = "#1f2933", "#5a6672", "#dde2e7"
FONTS = "'Source Sans Pro', 'Noto Sans CJK SC', sans-serif"


def tag(name: str, /, *children: str, **attributes: str | float) -> Markup:
    """Every child and value is escaped, unless it is itself a tag."""
    pairs = Markup().join(
        Markup(' {}="{}"').format(
            key.replace("_", "-"), f"{value:.1f}" if isinstance(value, float) else value
        )
        for key, value in attributes.items()
    )
    return Markup("<{0}{1}>{2}</{0}>").format(name, pairs, Markup().join(children))


def picture(width: float, height: float, description: str, *children: str) -> Markup:
    return tag(
        "svg",
        *children,
        xmlns="http://www.w3.org/2000/svg",
        viewBox=f"0 0 {width:g} {height:g}",
        font_family=FONTS,
        stroke_linecap="round",
        stroke_linejoin="round",
        role="img",
        aria_label=xml_text(description),
    )


def text(
    words: str, x: float, y: float, size: float, anchor: str = "middle", **more: str | float
) -> Markup:
    more.setdefault("fill", INK)
    return tag("text", xml_text(words), x=x, y=y, font_size=size, text_anchor=anchor, **more)


def text_width(words: str, size: float) -> float:
    """Roughly, and rather too much than too little."""
    return size * sum(1 if unicodedata.east_asian_width(c) in "WF" else 0.52 for c in words)


def outline(points: Array) -> str:
    """Path data for one line."""
    return "M" + " ".join(f"{x:.1f} {y:.1f}" for x, y in points.tolist())


def line(data: str, color: str, width: float, **more: str | float) -> Markup:
    return tag("path", d=data, fill="none", stroke=color, stroke_width=float(width), **more)
