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


def field_start(instruction: str) -> list[Any]:
    parts = (
        element("w:fldChar", fldCharType="begin"),
        text_element("w:instrText", f" {instruction} "),
        element("w:fldChar", fldCharType="separate"),
    )
    return [element("w:r", part) for part in parts]


def field_end() -> Any:
    return element("w:r", element("w:fldChar", fldCharType="end"))


def field(instruction: str, shown: str) -> list[Any]:
    return [*field_start(instruction), run_of(shown), field_end()]
