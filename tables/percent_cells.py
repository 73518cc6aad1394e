"""Which cells of an XLSX workbook are shown as percentages.

Calamine gives values without their formats. A rate typed as 2.76% is stored as 0.0276, and under
a heading in percent would be read as a hundredth of itself.
"""

import posixpath
import re
import zipfile
from xml.etree import ElementTree
from xml.parsers import expat

_BUILT_IN_PERCENT_FORMATS = {"9", "10"}
_LITERAL_TEXT = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')
_REFERENCE = re.compile(r"([A-Z]+)([0-9]+)")


def percent_cells(archive: zipfile.ZipFile, sheet_name: str) -> set[tuple[int, int]]:
    """Their rows and columns, counted from zero."""
    styles = _percent_styles(archive)
    found: set[tuple[int, int]] = set()
    if not styles:
        return found
    row = column = -1

    # The row and the cell may each leave out their reference, and then follow the one before.
    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column
        tag = tag.rpartition(":")[2]
        if tag == "row":
            row, column = int(attributes.get("r", row + 2)) - 1, -1
        elif tag == "c":
            column += 1
            if reference := _REFERENCE.fullmatch(attributes.get("r", "")):
                row, column = int(reference[2]) - 1, _column_index(reference[1])
            if attributes.get("s", "0") in styles:
                found.add((row, column))

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    with archive.open(_sheet_path(archive, sheet_name)) as sheet:
        parser.ParseFile(sheet)
    return found


def _percent_styles(archive: zipfile.ZipFile) -> set[str]:
    if "xl/styles.xml" not in archive.namelist():
        return set()
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    formats = _BUILT_IN_PERCENT_FORMATS | {
        custom.attrib["numFmtId"]
        for custom in styles.iterfind("{*}numFmts/{*}numFmt")
        if "%" in _LITERAL_TEXT.sub("", custom.get("formatCode", ""))
    }
    cell_styles = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(index) for index, style in cell_styles if style.get("numFmtId") in formats}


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
