"""Keeps the Chinese catalogue in step with the source, with no need of gettext's programs."""

import ast
import re
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path

from babel.messages.catalog import Catalog, Message
from babel.messages.mofile import write_mo
from babel.messages.pofile import PoFileError, read_po, write_po
from django.utils.translation.template import templatize

LOCALE = "zh_Hans"
PO_FILE = Path("locale", LOCALE, "LC_MESSAGES", "django.po")
MO_FILE = PO_FILE.with_suffix(".mo")

# What the leading arguments of each function are.
SIGNATURES = {
    "_": ("singular",),
    "gettext_noop": ("singular",),
    "gettext": ("singular",),
    "ngettext": ("singular", "plural"),
    "pgettext": ("context", "singular"),
    "npgettext": ("context", "singular", "plural"),
}
# `templatize` leaves calls like these among filler that is not Python.
STRING = r"""u?(?:"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')"""
TEMPLATE_CALL = re.compile(rf"\b(?:_|n?p?gettext)\({STRING}(?:, {STRING})*(?:, count)?\)")

PERCENT_FIELD = re.compile(r"%%|%(?:\([^)]*\))?[#0+-]*\d*(?:\.\d+)?[sdifr]")
BRACE_FIELD = re.compile(r"\{\{|\{[\w.\[\]]*(?:![rsa])?(?::[^{}]*)?\}")


class TranslationError(Exception):
    pass


class UndatedCatalog(Catalog):
    """Babel's own header has dates, which would change the files on every run."""

    def __init__(self) -> None:
        super().__init__(
            locale=LOCALE,
            fuzzy=False,
            header_comment="# Write translations here, then run: ./run manage translations",
        )

    @property  # type: ignore[misc]
    def mime_headers(self) -> list[tuple[str, str]]:
        return [
            ("Language", LOCALE),
            ("MIME-Version", "1.0"),
            ("Content-Type", "text/plain; charset=utf-8"),
            ("Content-Transfer-Encoding", "8bit"),
            ("Plural-Forms", "nplurals=1; plural=0;"),
        ]


def _forms(text: str | tuple[str, ...] | list[str] | None) -> list[str]:
    return [text] if isinstance(text, str) else list(text or [""])


def _source_trees(root: Path) -> Iterator[tuple[str, ast.AST]]:
    for package in root.glob("*/__init__.py"):
        for path in package.parent.rglob("*.py"):
            name = path.relative_to(root)
            if not {"tests", "migrations"} & set(name.parts):
                yield name.as_posix(), ast.parse(path.read_bytes(), str(name))
    for path in (root / "templates").rglob("[!.]*"):
        if path.is_file():
            name = path.relative_to(root)
            calls = TEMPLATE_CALL.findall(templatize(path.read_text("utf-8"), origin=str(name)))
            yield name.as_posix(), ast.parse("\n".join(calls), str(name))


def _messages(file: str, tree: ast.AST) -> Iterator[Message]:
    for call in ast.walk(tree):
        if not isinstance(call, ast.Call):
            continue
        function = getattr(call.func, "id", None) or getattr(call.func, "attr", "")
        signature = SIGNATURES.get(function.removesuffix("_lazy"), ())
        parts = {}
        for role, argument in zip(signature, call.args, strict=False):
            if isinstance(argument, ast.JoinedStr):
                raise TranslationError(f"{file}:{call.lineno}: an f-string cannot be translated.")
            if isinstance(argument, ast.Constant) and isinstance(argument.value, str):
                parts[role] = argument.value
        if len(parts) == len(signature) and (singular := parts.get("singular")):
            text = (singular, parts["plural"]) if "plural" in parts else singular
            yield Message(text, context=parts.get("context"), locations=[(file, 0)])


def _key(message: Message) -> tuple[str, str]:
    return _forms(message.id)[0], message.context or ""


def _extract(root: Path) -> Catalog:
    try:
        found = [message for file, tree in _source_trees(root) for message in _messages(file, tree)]
    except SyntaxError as error:
        raise TranslationError(str(error)) from None
    catalog = UndatedCatalog()
    for message in sorted(found, key=lambda message: (_key(message), message.locations)):
        catalog[message.id] = message
    return catalog


def _read(root: Path) -> dict[tuple[str, str], Message]:
    if not (root / PO_FILE).exists():
        return {}
    try:
        with open(root / PO_FILE, "rb") as file:
            catalog = read_po(file, abort_invalid=True)
    except (PoFileError, ValueError) as error:
        raise TranslationError(f"{PO_FILE}: {error}") from None
    return {_key(message): message for message in catalog if message.id}


def _translation(message: Message) -> str:
    """Chinese has one form for any number. A fuzzy translation is a guess, and counts as none."""
    return "" if message.fuzzy else _forms(message.string)[0]


def _compile(messages: dict[tuple[str, str], Message]) -> bytes:
    catalog = UndatedCatalog()
    for message in messages.values():
        if _translation(message):
            catalog[message.id] = message
    output = BytesIO()
    write_mo(output, catalog)
    return output.getvalue()


def _placeholders(text: str) -> tuple[set[str], list[str]]:
    """Those that may be moved about, and those that are filled in order."""
    fields = [*PERCENT_FIELD.findall(text), *BRACE_FIELD.findall(text)]
    fields = [field for field in fields if field not in ("%%", "{{")]
    named = {field for field in fields if re.match(r"%\(|\{\w", field)}
    return named, [field for field in fields if field not in named]


def _placeholders_differ(english: str, chinese: str) -> bool:
    # In a text that gets formatted, a lone % raises an error when the page is shown.
    lone_percent = PERCENT_FIELD.search(english) and "%" in PERCENT_FIELD.sub("", chinese)
    return bool(lone_percent) or _placeholders(english) != _placeholders(chinese)


def _describe(message: Message) -> str:
    context = f" in context {message.context!r}" if message.context else ""
    files = ", ".join(file for file, _line in message.locations)
    return f"{_forms(message.id)[0]!r}{context}" + (f" ({files})" if files else "")


def update(root: Path) -> None:
    """Rewrite the catalogue to hold exactly the source's messages, and compile it."""
    catalog, known = _extract(root), _read(root)
    for message in catalog:
        if message.id and (old := known.get(_key(message))):
            message.string = (_translation(old),) if message.pluralizable else _translation(old)
            message.user_comments = old.user_comments
    output = BytesIO()
    write_po(output, catalog, width=0, include_lineno=False)
    (root / PO_FILE).parent.mkdir(parents=True, exist_ok=True)
    (root / PO_FILE).write_bytes(output.getvalue().rstrip(b"\n") + b"\n")
    (root / MO_FILE).write_bytes(_compile(_read(root)))


def problems(root: Path) -> list[str]:
    wanted = {_key(message): message for message in _extract(root) if message.id}
    known = _read(root)
    found = []
    for key, message in wanted.items():
        if key not in known or _forms(known[key].id) != _forms(message.id):
            found.append(f"missing: {_describe(message)}")
        elif not (chinese := _translation(known[key])):
            found.append(f"untranslated: {_describe(message)}")
        elif _placeholders_differ(_forms(message.id)[-1], chinese):
            found.append(f"placeholders differ: {_describe(message)}")
    found += [f"obsolete: {_describe(known[key])}" for key in known if key not in wanted]
    if not (root / MO_FILE).exists() or (root / MO_FILE).read_bytes() != _compile(known):
        found.append(f"stale: {MO_FILE}")
    return found
