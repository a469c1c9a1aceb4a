"""The words that people put in headers and on sheets, gathered from the declarations of fields and record types."""

import re
from functools import cache

from calculations.engine.indicators import ITEM_INDICATORS
from calculations.schema.registry import FILE_TYPES
from components.language import language
from components.messages import _
from components.schema.classification import ClassificationSpec
from components.schema.projects import ProjectSpec
from components.schema.usage import split_words
from components.schema.values import Code, Value
from reliability.exchange.sheets.header_text import folded

# Columns in a sheet of items that are no fields of an item. A CSV file has no other place for the project's model.
OUTLINE, MODEL = "outline", "calculation_model"
_FURTHER_COLUMNS = {OUTLINE: Code(_("outline number")), MODEL: ProjectSpec.value_kinds()["model"]}
_FURTHER_HEADERS = {
    OUTLINE: "№ | № п/п | № пп | n п/п | п/п | номер | поз | позиция | no | # | number | wbs | "
    "outline number | item no",
    MODEL: ProjectSpec.uses()["model"].headers,
}


@cache
def fields_of(section: str) -> dict[str, Value]:
    kinds = dict(FILE_TYPES[section].spec.value_kinds())
    return kinds | ClassificationSpec.value_kinds() | _FURTHER_COLUMNS if section == "items" else kinds


@cache
def words_of(section: str) -> dict[str, str]:
    """Each folded word with its field, the longest first. Of two fields with one word, the later has it."""
    words = {folded(word): field for field in fields_of(section) for word in _headers(section, field)}
    words |= {folded(field): field for field in fields_of(section)}
    return dict(sorted(words.items(), key=lambda pair: -len(pair[0])))


def section_named(sheet: str) -> str | None:
    name = folded(sheet)
    names = {key: map(folded, [key, *split_words(found.sheet_names)]) for key, found in FILE_TYPES.items()}
    return next((key for key, known in names.items() if name in known), None)


def exported_sheet_name(section: str) -> str:
    return _exported(section, split_words(FILE_TYPES[section].sheet_names))


def exported_header(section: str, field: str) -> str:
    return _exported(field, _headers(section, field))


def _exported(key: str, words: list[str]) -> str:
    return (
        re.sub(r" то\b", " ТО", words[0].capitalize()).replace("вейбулл", "Вейбулл")
        if language() == "ru" and words
        else key
    )


def _headers(section: str, field: str) -> list[str]:
    use = FILE_TYPES[section].spec.uses().get(field)
    if use is None:
        return split_words(_FURTHER_HEADERS.get(field, ""))
    return split_words(use.headers) + split_words(use.headers_of_items if section == "items" else "")


def indicator_key(typed: str) -> str:
    """An item's indicator may be given by its symbol."""
    return {folded(found.symbol): key for key, found in ITEM_INDICATORS.items()}.get(folded(typed), typed)
