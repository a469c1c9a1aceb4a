"""Writing catalogues, and keeping each release's wordings for the messages that it stored.

A release's catalogue holds only the wordings that no other release has. It follows the source until it is sealed,
so a wording that comes and goes between two releases leaves nothing behind.
"""

import hashlib
from collections import defaultdict
from pathlib import Path

import polib

from components.language import CURRENT, TRANSLATED_LANGUAGES
from components.message_ids import RELEASED, digest

# The header of a sealed catalogue that holds its checksum.
SEAL = "X-Sealed"
_WIDTH = 120

Wordings = dict[str, dict[str, str]]
"""For each English template, its translations by language."""


def catalogue_path(folder: Path, code: str, domain: str) -> Path:
    return folder / code / "LC_MESSAGES" / f"{domain}.po"


def write_catalogue(catalogue: polib.POFile, path: Path) -> None:
    # In this order, moving code changes nothing here, and branches seldom add text at one place.
    catalogue.sort(key=lambda entry: (entry.msgid.casefold(), entry.msgid, entry.msgctxt or ""))
    catalogue.wrapwidth = _WIDTH
    catalogue.save(str(path), newline="\n")
    catalogue.save_as_mofile(str(path.with_suffix(".mo")))


def checksum(catalogue: polib.POFile) -> str:
    texts = sorted(f"{entry.msgid}\0{entry.msgstr}" for entry in catalogue.translated_entries())
    return hashlib.sha256("\0".join(texts).encode()).hexdigest()


def keep_wordings(folder: Path, version: str, *, seal: bool) -> None:
    """Write the catalogues of `version` from today's, unless they are sealed."""
    own = RELEASED + version
    kept = list(folder.glob(f"*/LC_MESSAGES/{RELEASED}*.po"))
    sealed = {path.stem for path in kept if SEAL in polib.pofile(str(path)).metadata}
    if own in sealed:
        return
    known = {digest(*wording) for domain in sealed for wording in _wordings(folder, domain).items()}
    new = {
        template: texts
        for template, texts in _wordings(folder, CURRENT).items()
        if digest(template, texts) not in known
    }
    for code in TRANSLATED_LANGUAGES:
        catalogue = polib.POFile()
        catalogue.header = f"The wordings that are new in relidb {version}, each under its id. Generated: do not edit."
        catalogue.metadata = {"Language": code, "Content-Type": "text/plain; charset=UTF-8"}
        for template, texts in new.items():
            if code in texts:
                catalogue.append(polib.POEntry(msgid=template, msgstr=texts[code], comment=digest(template, texts)))
        if seal:
            catalogue.metadata[SEAL] = checksum(catalogue)
        write_catalogue(catalogue, catalogue_path(folder, code, own))


def _wordings(folder: Path, domain: str) -> Wordings:
    found: Wordings = defaultdict(dict)
    for path in folder.glob(f"*/LC_MESSAGES/{domain}.po"):
        for entry in polib.pofile(str(path)).translated_entries():
            # Only Django's own functions have plurals and contexts, and their text is not stored.
            if not entry.msgid_plural and not entry.msgctxt:
                found[entry.msgid][path.parents[1].name] = entry.msgstr
    return found
