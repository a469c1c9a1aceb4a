"""Bytes to text: the one place where a file's encoding is decided."""

import codecs
import re

from components.messages import Message, _
from components.schema.problems import BadValueError

# UTF-32 comes first because its mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 1 << 16
# Three Cyrillic letters, or an accented letter beside a plain one.
_UTF8_WORD = re.compile(rb"(?:[\xd0\xd1][\x80-\xbf]){3}|[a-z]\xc3[\x80-\xbf]|\xc3[\x80-\xbf][a-z]")


def decode(data: bytes, encoding: str | None = None) -> str:
    encoding = encoding or detect_encoding(data)
    try:
        return data.decode(encoding).lstrip("\ufeff").rstrip("\x1a")
    except LookupError:
        raise BadValueError(_("there is no encoding “{encoding}”", encoding=encoding)) from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise BadValueError(
            _("line {line} is not {encoding} text; save the file as UTF-8", line=line, encoding=encoding)
        ) from None


def detect_encoding(data: bytes) -> str:
    """By the byte-order mark, then strict UTF-8, then the Windows code page that reads as words."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    sample = data[:_SAMPLE]
    if sample.count(0) > len(sample) // 16:
        return "utf-16-le" if sample[1::2].count(0) > sample[::2].count(0) else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return "utf-8" if _has_utf8_words(data) else _code_page(data)
    return "utf-8"


def guessed_code_page(data: bytes, encoding: str | None) -> Message | None:
    """A remark for a file whose encoding neither it nor the user states."""
    if encoding or not (guess := detect_encoding(data)).startswith("cp"):
        return None
    return _(
        "the file is not UTF-8, so it was read as {encoding}; if its letters look wrong, give the encoding "
        "yourself (--encoding)",
        encoding=guess,
    )


def _has_utf8_words(data: bytes) -> bool:
    """A damaged UTF-8 file must be refused, not read as a code page."""
    if _UTF8_WORD.search(data):
        return True
    # A code page makes a valid sequence only by chance, among many bytes that are not.
    text = data.decode("utf-8", "replace")
    damaged = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - damaged >= damaged


def _code_page(data: bytes) -> str:
    # Cyrillic letters stand next to each other; accented Latin ones stand among plain letters.
    together = len(re.findall(rb"[\xc0-\xff](?=[\xc0-\xff])", data))
    among_latin = len(re.findall(rb"(?<=[a-z])[\xc0-\xff]|[\xc0-\xff](?=[a-z])", data))
    return "cp1252" if among_latin > together else "cp1251"
