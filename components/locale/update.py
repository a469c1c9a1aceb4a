"""`make messages`: extracts the marked text of all three packages into the catalogues, and compiles them.

Until this version is released, it also keeps up the version's own catalogues, which stored messages will need.
"""

import argparse
from contextlib import chdir
from pathlib import Path
from typing import Any

import polib
from django.conf import settings
from django.core.management import call_command
from django.core.management.commands import makemessages

from components.language import CURRENT, TRANSLATED_LANGUAGES
from components.locale.catalogues import catalogue_path, keep_wordings, write_catalogue
from components.version import VERSION

_HERE = Path(__file__).resolve().parent
_PACKAGES = ("reliability", "calculations", "components")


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
    with chdir(_HERE.parents[1]):
        call_command(_Extraction(), locale=TRANSLATED_LANGUAGES, no_location=True, no_obsolete=True, verbosity=0)
    for code in TRANSLATED_LANGUAGES:
        path = catalogue_path(folder, code, CURRENT)
        catalogue = polib.pofile(str(path))
        catalogue.metadata.pop("POT-Creation-Date", None)
        write_catalogue(catalogue, path)
        if missing := len(catalogue) - len(catalogue.translated_entries()):
            print(f"{path}: {missing} to translate; then run `make messages` again")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=_HERE, help="a copy of the catalogues to work on")
    parser.add_argument("--release", action="store_true", help="seal this version's catalogues for good")
    options = parser.parse_args()
    update(options.folder.resolve())
    keep_wordings(options.folder, VERSION, seal=options.release)
