"""From a file as someone saved it to a document that `fields.Field` can read."""

import json
import re
from pathlib import Path

from rulebooks.errors import InputError
from rulebooks.fields import REPEATED, Numeral

MAX_FILE_BYTES = 256 * 2**20


def read_document(path: Path) -> dict[str, object]:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"file {path}: {error.strerror}") from error
    if len(content) > MAX_FILE_BYTES:
        raise InputError(f"file {path}: larger than {MAX_FILE_BYTES // 2**20} MiB")
    return parse_document(content)


def parse_document(content: bytes) -> dict[str, object]:
    text = _decode(content).lstrip("\ufeff")
    if not text.strip():
        raise InputError("document: the file is empty")
    try:
        document = json.loads(
            text,
            object_pairs_hook=_mark_repeated_keys,
            parse_int=Numeral,
            parse_float=Numeral,
            parse_constant=Numeral,
        )
    except json.JSONDecodeError as error:
        raise InputError(
            f"document: not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}"
        ) from error
    except RecursionError as error:
        raise InputError("document: lists or objects are nested too deeply") from error
    if not isinstance(document, dict):
        raise InputError("document: expected a JSON object, in { and }")
    return document


def _decode(content: bytes) -> str:
    encodings: list[str] = [json.detect_encoding(content)]
    if encodings == ["utf-8"] and not _looks_western(content):
        encodings.append("gb18030")
    for encoding in encodings:
        try:
            return content.decode(encoding)
        except UnicodeDecodeError:
            continue
    raise InputError("document: the encoding is not UTF-8, UTF-16 or GB18030; save it as UTF-8")


def _looks_western(content: bytes) -> bool:
    """GB18030 would read the "ür" of "Zürich" as one character, and so change an id silently.

    Chinese words make runs of high bytes; accented letters stand among plain ones.
    """
    beside_a_letter = re.search(rb"[\x80-\xff][A-Za-z]", content)
    return bool(beside_a_letter) and not re.search(rb"[\x80-\xff]{3}", content)


def _mark_repeated_keys(pairs: list[tuple[str, object]]) -> dict[str, object]:
    entries: dict[str, object] = {}
    for key, value in pairs:
        entries[key] = REPEATED if key in entries else value
    return entries
