"""A stored message keeps its words, whatever later versions do to the source and to the catalogue."""

import gzip
import json
import shutil
import subprocess
import sys
from contextlib import closing

import polib
import pytest

from components.language import CATALOGUES
from components.locale.catalogues import SEAL, checksum
from components.version import VERSION
from tests.processes import Installation
from tests.released.make import RELEASED, api_of, messages_of
from tests.support import ROOT

STORE = "import json, calculations.sample as sample; print(json.dumps(sample.said.to_json()))"
READ = """
import json, sys
from components.language import follow_language
from components.messages import Message
follow_language(lambda: sys.argv[1])
print(json.dumps([str(Message.from_json(stored)) for stored in json.loads(sys.argv[2])]))
"""


def copy_components(folder):
    """Gives the folder of the copy's Russian catalogues."""
    shutil.copytree(ROOT / "components", folder / "components")
    return folder / "components" / "locale" / "ru" / "LC_MESSAGES"


def test_every_release_has_its_wordings_sealed_and_unchanged():
    sealed = set()
    for path in CATALOGUES.glob("*/LC_MESSAGES/released-*.po"):
        catalogue, version = polib.pofile(str(path)), path.stem.removeprefix("released-")
        if SEAL in catalogue.metadata:
            assert checksum(catalogue) == catalogue.metadata[SEAL], f"{path.name} was edited"
            sealed.add(version)
        else:
            assert version == VERSION, f"seal {path.name} if that version was released, and delete it if not"
    assert sealed == {folder.name for folder in RELEASED.glob("[0-9]*")}


@pytest.mark.parametrize("folder", sorted(RELEASED.glob("[0-9]*")), ids=lambda folder: folder.name)
def test_a_released_run_reads_the_same_with_every_message_deleted_or_reworded(tmp_path, folder):
    source = tmp_path / "source"
    path = copy_components(source) / "django.po"
    catalogue = polib.pofile(str(path))
    del catalogue[::2]
    for entry in catalogue:
        entry.msgstr = f"иначе: {entry.msgstr}"
    catalogue.save_as_mofile(str(path.with_suffix(".mo")))
    (tmp_path / "relidb.sqlite3").write_bytes(gzip.decompress((folder / "relidb.sqlite3.gz").read_bytes()))
    for package in ("calculations", "reliability"):
        (source / package).symlink_to(ROOT / package)
    with closing(Installation(tmp_path, PYTHONPATH=str(source))) as installation:
        assert "иначе: " in installation.output("calc", folder / "project.json", "--lang", "ru")
        found = messages_of(api_of(installation))
    assert found == json.loads(gzip.decompress((folder / "messages.json.gz").read_bytes()))
    assert found["ru"]["warnings"][0].startswith("приближённая формула")


class Future:
    """A copy of the catalogue's tools, whose only translated text is one message in `calculations/sample.py`."""

    def __init__(self, folder):
        self.folder = folder
        self.catalogues = copy_components(folder)
        (folder / "calculations").mkdir()
        (folder / "calculations" / "__init__.py").touch()

    def python(self, *arguments):
        command = [sys.executable, "-B", *arguments]
        return subprocess.run(command, cwd=self.folder, check=True, capture_output=True, encoding="utf-8").stdout

    def write(self, version, call, russian, *options):
        """Gives the message as this version stores it."""
        (self.folder / "components" / "version.py").write_text(f"VERSION = {version!r}")
        (self.folder / "calculations" / "sample.py").write_text(f"from components.messages import _\nsaid = {call}\n")
        catalogue = polib.pofile(str(self.catalogues / "django.po"))
        catalogue[:] = [polib.POEntry(msgid=english, msgstr=text) for english, text in russian.items()]
        catalogue.save()
        self.python("-m", "components.locale.update", *options)
        return json.loads(self.python("-c", STORE))

    def read(self, language, *stored):
        return json.loads(self.python("-c", READ, language, json.dumps(stored)))

    def kept(self, version):
        return {entry.msgstr for entry in polib.pofile(str(self.catalogues / f"released-{version}.po"))}


@pytest.mark.skipif(not shutil.which("xgettext"), reason="needs xgettext: install gettext")
def test_later_releases_keep_their_wordings_and_drafts_leave_none(tmp_path):
    future = Future(tmp_path)
    leaks, seeps = '_("{what} leaks", what=_("the pump"))', '_("{what} seeps {n} l", what=_("the pump"), n=0.5)'
    future.write("90.0", '_("a draft")', {"a draft": "черновик"})
    assert future.kept("90.0") == {"черновик"}
    first = future.write("90.0", leaks, {"{what} leaks": "{what}: течь", "the pump": "помпа"}, "--release")
    future.write("90.0", '_("a draft")', {"a draft": "черновик"})
    assert future.kept("90.0") == {"{what}: течь", "помпа"}

    second = future.write("91.0", leaks, {"{what} leaks": "{what}: течь", "the pump": "насос"}, "--release")
    assert future.kept("91.0") == {"насос"}
    assert second["id"] == first["id"]

    third = future.write("92.0", seeps, {"{what} seeps {n} l": "{what}: утечка {n} л", "the pump": "насос"})
    assert future.read("ru", first, second, third) == ["помпа: течь", "насос: течь", "насос: утечка 0,5 л"]
    assert future.read("en", first, second, third) == ["the pump leaks", "the pump leaks", "the pump seeps 0.5 l"]

    future.write("92.0", "_('the pump')", {"the pump": "агрегат"})
    # The third was never released, so what is left of it is its English.
    assert future.read("ru", first, second, third) == ["помпа: течь", "насос: течь", "насос seeps 0,5 l"]
