"""`make messages`: extracts the marked text of all three packages into the catalogues, and compiles them."""

import sys
from contextlib import chdir
from pathlib import Path
from typing import Any

import polib
from django.conf import settings
from django.core.management import call_command
from django.core.management.commands import makemessages

from components.language import LANGUAGES

_HERE = Path(__file__).resolve().parent
_PACKAGES = ("reliability", "calculations", "components")
_WIDTH = 120


class _Extraction(makemessages.Command):
    # A guess taken from a similar string can say the opposite of its source.
    msgmerge_options = ["--quiet", "--backup=none", "--update", "--no-fuzzy-matching"]

    def find_files(self, root: str) -> list[Any]:
        found = [file for package in _PACKAGES for file in super(_Extraction, self).find_files(package)]
        # Django passes over a folder named locale, and sends each package's text to the nearest one.
        found.append(self.translatable_file_class(str(_HERE), "borrowed.py", ""))
        folder = str(self.default_locale_path)
        self.locale_paths = [folder]
        for file in found:
            file.locale_dir = folder
        return found

    def write_po_file(self, potfile: str, locale: str) -> None:
        # xgettext takes "a % sign" for a format, and msgmerge then rejects its translation. Tests check placeholders.
        template = polib.pofile(potfile)
        for entry in template:
            entry.flags.clear()
        template.save()
        super().write_po_file(potfile, locale)


def update(folder: Path) -> None:
    settings.configure(LOCALE_PATHS=[str(folder)])
    codes = [code for code in LANGUAGES if code != "en"]
    with chdir(_HERE.parents[1]):
        call_command(_Extraction(), locale=codes, no_location=True, no_obsolete=True, verbosity=0)
    for code in codes:
        path = folder / code / "LC_MESSAGES" / "django.po"
        catalogue = polib.pofile(str(path), wrapwidth=_WIDTH)
        catalogue.metadata.pop("POT-Creation-Date", None)
        # In this order, moving code changes nothing here, and branches seldom add text at one place.
        catalogue.sort(key=lambda entry: (entry.msgid.casefold(), entry.msgid, entry.msgctxt or ""))
        catalogue.save(newline="\n")
        catalogue.save_as_mofile(str(path.with_suffix(".mo")))
        if missing := len(catalogue) - len(catalogue.translated_entries()):
            print(f"{path}: {missing} to translate; then run `make messages` again")


if __name__ == "__main__":
    update(Path(sys.argv[1]).resolve() if sys.argv[1:] else _HERE)
