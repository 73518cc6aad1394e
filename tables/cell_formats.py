"""The cells of an XLSX workbook that show something other than what they store.

Calamine gives values without their formats. A rate typed as 2.76% is stored as 0.0276, and under
a heading in percent would be read as a hundredth of itself. A code shown as 019547 may be 19547.
It gives a formula that failed, or was never calculated, as an empty cell, which could pass for 0.
"""

import posixpath
import re
import zipfile
from xml.etree import ElementTree
from xml.parsers import expat

PERCENT = "%"
FORMULA = "="

_BUILT_IN = {"9": PERCENT, "10": PERCENT}
_LITERAL_TEXT = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')
_FORMULA_OR_ERROR = re.compile(rb"""[<:]f[ />]|t=["']e["']""")
_REFERENCE = re.compile(r"([A-Z]+)([0-9]+)")


def telling_formats(archive: zipfile.ZipFile, sheet_name: str) -> dict[tuple[int, int], str]:
    """By row and column, counted from zero: PERCENT, or a run of zeros to pad to.

    FORMULA goes before that, or alone, for an error or a formula. One that gives text is not
    marked, since its text may be empty on purpose.
    """
    if "xl/workbook.xml" not in archive.namelist():
        return {}
    styles = _telling_styles(archive)
    found: dict[tuple[int, int], str] = {}
    path = _sheet_path(archive, sheet_name)
    if not styles and not _may_hold_formulas(archive, path):
        return found
    row = column = -1
    kind = ""

    # The row and the cell may each leave out their reference, and then follow the one before.
    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, kind
        tag = tag.rpartition(":")[2]
        if tag == "row":
            row, column = int(attributes.get("r", row + 2)) - 1, -1
        elif tag == "c":
            column += 1
            if reference := _REFERENCE.fullmatch(attributes.get("r", "")):
                row, column = int(reference[2]) - 1, _column_index(reference[1])
            if style := styles.get(attributes.get("s", "0")):
                found[row, column] = style
            kind = attributes.get("t", "")
        if (tag, kind) == ("c", "e") or (tag == "f" and kind not in ("e", "str")):
            found[row, column] = FORMULA + found.get((row, column), "")

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    with archive.open(path) as sheet:
        parser.ParseFile(sheet)
    return found


def _may_hold_formulas(archive: zipfile.ZipFile, path: str) -> bool:
    """Many times quicker than parsing the sheet."""
    tail = b""
    with archive.open(path) as sheet:
        while block := sheet.read(1 << 20):
            if _FORMULA_OR_ERROR.search(tail + block):
                return True
            tail = block[-4:]
    return False


def _telling_styles(archive: zipfile.ZipFile) -> dict[str, str]:
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    formats = dict(_BUILT_IN)
    for custom in styles.iterfind("{*}numFmts/{*}numFmt"):
        code = _LITERAL_TEXT.sub("", custom.get("formatCode", ""))
        if PERCENT in code:
            formats[custom.attrib["numFmtId"]] = PERCENT
        elif re.fullmatch("0{2,40}", code):
            formats[custom.attrib["numFmtId"]] = code
    used = (style.get("numFmtId", "") for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(index): formats[key] for index, key in enumerate(used) if key in formats}


def _sheet_path(archive: zipfile.ZipFile, sheet_name: str) -> str:
    workbook = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    sheet = next(s for s in workbook.iterfind("{*}sheets/{*}sheet") if s.get("name") == sheet_name)
    link_id = next(value for name, value in sheet.items() if name.endswith("}id"))
    target = next(link.attrib["Target"] for link in links if link.get("Id") == link_id)
    return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")


def _column_index(letters: str) -> int:
    index = 0
    for letter in letters:
        index = index * 26 + ord(letter) - ord("A") + 1
    return index - 1
