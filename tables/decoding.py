"""Bytes to text: by byte-order mark, then UTF-8, then the code pages that Excel saves in."""

import codecs
import re

from tables.problems import Unreadable, gettext_noop

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
    ("\ufeff".encode("gb18030"), "gb18030"),
]
_SAMPLE = 4096
_HIGH_RUN = re.compile(rb"[\x80-\xff]{4}")
_COMMON_CHINESE = re.compile(rb"[\xa1-\xf7][\xa1-\xfe]")
_HIGH_BYTES = bytes(range(0x80, 0x100))


def decode(data: bytes) -> tuple[str, str | None]:
    """The text, and the name of its code page if that had to be inferred."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding := marked or _unmarked_utf16(data[:_SAMPLE]):
        text = _attempt(data, encoding)
        if text is not None:
            return text.lstrip("\ufeff"), None
    elif (text := _attempt(data, "utf-8")) is not None:
        return text, None
    elif line := _line_that_breaks_utf8(data):
        mixed = gettext_noop(
            "The file is in UTF-8, but line %(line)s has a character in another encoding. Type it "
            "again, or save the file as XLSX."
        )
        raise Unreadable.because(mixed, line=line)
    elif _mostly_pairs(data) and (text := _attempt(data, "gb18030")) is not None:
        return text, "GB18030"
    elif not _HIGH_RUN.search(data):
        for code_page in ("Windows-1252", "Macintosh"):
            if (text := _attempt(data, code_page)) is not None:
                return text, code_page
    raise Unreadable.because(
        gettext_noop(
            "The file is neither a workbook nor text in an encoding that can be read. Save it as "
            "XLSX or as CSV UTF-8."
        )
    )


def _attempt(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None


def _unmarked_utf16(start: bytes) -> str | None:
    """Digits and separators leave every other byte of UTF-16 at zero."""
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) <= len(start) // 8:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _line_that_breaks_utf8(data: bytes) -> int | None:
    """Text in a code page is seldom valid UTF-8, so mostly valid means UTF-8 with a flaw."""
    text = data.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    valid = len(text) - len(text.encode("ascii", "ignore")) - broken
    return text.count("\n", 0, text.index("\ufffd")) + 1 if valid > 2 * broken else None


def _mostly_pairs(data: bytes) -> bool:
    """Chinese comes in pairs of high bytes; accents in Western text mostly stand alone."""
    high = len(data) - len(data.translate(None, _HIGH_BYTES))
    paired = 2 * _COMMON_CHINESE.subn(b"", data)[1]
    return paired > high / 2
