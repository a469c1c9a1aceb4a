"""The ids of stored messages, and the words that an id stands for.

An id is a digest of a message's English template and its translations, so it can never come to mean other words.
Today's words are in the catalogue `django`. Those of each release stay in `released-VERSION`, beside it.
"""

import hashlib
from collections.abc import Mapping
from functools import cache

from components.language import CATALOGUES, CURRENT, TRANSLATED_LANGUAGES, catalogue, language, translated

RELEASED = "released-"
# This release stored a template and no id.
WITHOUT_IDS = f"{RELEASED}0.1.0"


def digest(template: str, translations: Mapping[str, str]) -> str:
    """`translations` are by language. One that is missing counts for nothing, so a new language spoils no old id."""
    texts = [f"{code}:{text}" for code, text in sorted(translations.items()) if text and text != template]
    return hashlib.sha256("\0".join([template, *texts]).encode()).hexdigest()[:8]


@cache
def message_id(template: str, domain: str = CURRENT) -> str:
    return digest(template, {code: catalogue(code, domain).gettext(template) for code in TRANSLATED_LANGUAGES})


def translated_as_stored(template: str, stored_id: str) -> str:
    """In the words that it was stored with. Today's stand in where those were never released, or lack this language."""
    code = language()
    if code not in TRANSLATED_LANGUAGES or message_id(template) == stored_id:
        return translated(template)
    for domain in _releases():
        if message_id(template, domain) == stored_id:
            text = catalogue(code, domain).gettext(template)
            if text != template:
                return text
    return translated(template)


@cache
def _releases() -> list[str]:
    return sorted({path.stem for path in CATALOGUES.glob(f"*/LC_MESSAGES/{RELEASED}*.mo")})
