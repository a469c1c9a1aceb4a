"""The parts of WordprocessingML that python-docx has no calls for."""

from typing import Any

from docx.oxml import OxmlElement
from docx.oxml.ns import qn


def element(tag: str, *children: Any, **attributes: object) -> Any:
    """Attributes are in the tag's own namespace."""
    prefix = tag.partition(":")[0]
    made = OxmlElement(tag, {qn(f"{prefix}:{name}"): str(value) for name, value in attributes.items()})
    made.extend(children)
    return made


def text_element(tag: str, text: str) -> Any:
    made = element(tag)
    made.set(qn("xml:space"), "preserve")
    made.text = text
    return made


def run_of(text: str, *properties: Any) -> Any:
    lines = [part for line in text.split("\n") for part in (element("w:br"), text_element("w:t", line))][1:]
    return element("w:r", *([element("w:rPr", *properties)] if properties else []), *lines)


def field(instruction: str, shown: str) -> list[Any]:
    begin, separate, end = (
        element("w:r", element("w:fldChar", fldCharType=kind)) for kind in ("begin", "separate", "end")
    )
    return [begin, element("w:r", text_element("w:instrText", f" {instruction} ")), separate, run_of(shown), end]
