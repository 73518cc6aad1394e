"""Taking a mail apart. Whatever is wrong with it becomes a flaw, never an exception."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from email import message_from_bytes
from email.errors import HeaderParseError
from email.header import decode_header
from email.message import Message as Part
from email.policy import Compat32
from email.utils import parseaddr

from bidding.emergency.models import Flaw
from groundwork import scans

MAX_MEGABYTES = 30
MAX_BYTES = MAX_MEGABYTES * 1024 * 1024
MAX_SCANS = 20
HEADER_LENGTH = 300
TEXT_LENGTH = 4000
# Mail programs put these labels on text that needs their superset.
WITHIN_GB18030 = {"gb2312", "gbk", "x-gbk", "cp936"}
HEADER_LINE = re.compile(rb"^(From|Received|Return-Path|Message-ID):", re.I | re.M)


@dataclass(frozen=True)
class Scan:
    name: str
    content: bytes


@dataclass
class Mail:
    sender: str = ""
    subject: str = ""
    text: str = ""
    scans: list[Scan] = field(default_factory=list)
    flaws: set[Flaw] = field(default_factory=set)


def _decode(content: bytes, charset: str | None = None) -> str:
    label = (charset or "utf-8").lower()
    for codec in ("gb18030" if label in WITHIN_GB18030 else label, "utf-8", "gb18030"):
        with suppress(ValueError, LookupError):
            # Through UTF-8, because a few codecs can give half of a surrogate pair.
            return content.decode(codec).encode().decode()
    return content.decode(errors="replace")


class _RawHeaders(Compat32):
    """The standard policies lose the bytes of a header that was sent with no encoding."""

    def header_fetch_parse(self, name: str, value: str) -> str:
        return _decode(value[: 20 * HEADER_LENGTH].encode("utf-8", "surrogateescape"))


def _words(header: str) -> str:
    with suppress(HeaderParseError, ValueError):
        header = "".join(
            piece if isinstance(piece, str) else _decode(piece, charset or "raw-unicode-escape")
            for piece, charset in decode_header(header)
        )
    return " ".join(header.split())[:HEADER_LENGTH]


def _file_name(part: Part) -> str:
    name = part.get_param("filename", header="content-disposition") or part.get_param("name")
    if isinstance(name, tuple):
        charset, _language, text = name
        name = _decode(text.encode("raw-unicode-escape"), charset)
    return _words(name or "")


def looks_like_mail(content: bytes) -> bool:
    return bool(HEADER_LINE.search(content[:65536]))


def take_apart(content: bytes) -> Mail:
    mail = Mail()
    try:
        whole = message_from_bytes(content, policy=_RawHeaders())
        mail.sender = parseaddr(whole.get("From", ""))[1][:HEADER_LENGTH]
        mail.subject = _words(whole.get("Subject", ""))
        for part in whole.walk():
            _read_part(part, mail)
    # The parser's failures on malformed mail are of no one class, and none may stop the queue.
    except Exception:
        mail.flaws.add(Flaw.BROKEN)
    if not mail.scans and not mail.flaws:
        mail.flaws.add(Flaw.NO_ATTACHMENT)
    return mail


def _read_part(part: Part, mail: Mail) -> None:
    content = part.get_payload(decode=True)
    if part.defects:
        mail.flaws.add(Flaw.BROKEN)
    if not isinstance(content, bytes):
        return
    name = _file_name(part)
    if not scans.kind_of(content):
        if name or part.get_content_maintype() not in ("text", "multipart"):
            mail.flaws.add(Flaw.NOT_A_SCAN)
        elif not mail.text:
            mail.text = _decode(content, part.get_content_charset())[:TEXT_LENGTH]
    elif len(content) > scans.MAX_BYTES:
        mail.flaws.add(Flaw.SCAN_TOO_LARGE)
    elif len(mail.scans) == MAX_SCANS:
        mail.flaws.add(Flaw.TOO_MANY)
    else:
        mail.scans.append(Scan(name, content))
