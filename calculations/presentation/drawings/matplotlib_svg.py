"""matplotlib's SVG, made fit to stand in a page.

Its ids and its style sheet would clash between the plots of one page, and its colours would ignore the theme.
"""

import re
from html import escape

from lxml import etree

from calculations.presentation.drawings import svg
from calculations.presentation.drawings.svg import COLOURS


def themed(document: bytes) -> str:
    """The shapes and texts alone. Black becomes the page's ink, and every other colour gets its class."""
    root = etree.fromstring(document, etree.XMLParser(resolve_entities=False))
    # A marker is defined once under an id. Here it is written out wherever it is used.
    markers = {f"#{path.get('id')}": path for path in root.iterfind(".//{*}defs/{*}path")}
    etree.strip_elements(root, "{*}defs")
    parts = []
    for node in root.iter("{*}path", "{*}use", "{*}text"):
        if node.tag.endswith("text"):
            parts.append(_text(node))
        elif marker := node.get("{http://www.w3.org/1999/xlink}href"):
            shape = _shape(markers[marker].get("d", ""), _style(markers[marker]) | _style(node))
            parts.append(svg.moved(shape, float(node.get("x", 0)), float(node.get("y", 0))))
        else:
            parts.append(_shape(node.get("d", ""), _style(node)))
    return svg.element("g", "".join(parts), stroke_linejoin="round")


def _style(node: etree._Element) -> dict[str, str]:
    return dict(re.findall(r"([\w-]+): ([^;]+)", node.get("style", "")))


def _shape(outline: str, style: dict[str, str]) -> str:
    paints = {style.get("fill"), style.get("stroke")}
    name = next((name for name, colour in COLOURS.items() if colour in paints), None)
    if name and style.get("fill") == style.get("stroke"):
        name += " filled"
    if style.get("stroke") == "#000000":
        style["stroke"] = "currentColor"
    short = re.sub(r"(\.\d\d)\d+", r"\1", " ".join(outline.split()))
    return svg.element("path", d=short, class_=name, **style) if short else ""


def _text(node: etree._Element) -> str:
    # A text of one line has x and y. Each line of a longer one is moved into place instead.
    x, y = (node.get("x"), node.get("y")) if node.get("x") else re.findall(r"-?[\d.]+", node.get("transform", ""))
    size = re.findall(r"([\d.]+)px", node.get("style", ""))[0]
    anchor = _style(node).get("text-anchor", "start")
    return svg.element("text", escape(node.text or ""), x=float(x), y=float(y), font_size=size, text_anchor=anchor)
