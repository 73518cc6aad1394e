import io
import struct
import zipfile
from datetime import date
from decimal import Decimal

import pytest
import xlsxwriter

from tables import limits
from tables.problems import Unreadable
from tables.reading import read_book
from tables.sheets import Percentage
from tables.writing import write_xlsx


def cells(data):
    return [row.cells for sheet in read_book(data).sheets for row in sheet]


def workbook(fill):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        fill(book, book.add_worksheet())
    return output.getvalue()


def old_workbook(text, number):
    """The least that makes an Excel 97 file: one row of two cells, in a compound document."""

    def record(kind, body=b""):
        return struct.pack("<HH", kind, len(body)) + body

    def begin(part):
        return record(0x0809, struct.pack("<HHHHII", 0x0600, part, 0, 1997, 0, 6))

    def overview(sheet_at):
        return begin(5) + record(0x85, struct.pack("<IHBB", sheet_at, 0, 1, 0) + b"S") + record(10)

    def entry(name, kind, child, start, size):
        encoded = f"{name}\0".encode("utf-16-le")
        links = (-1, -1, child)
        return struct.pack("<64sHBB3i36xiQ", encoded, len(encoded), kind, 1, *links, start, size)

    label = struct.pack("<HHHHB", 0, 0, 0, len(text), 1) + text.encode("utf-16-le")
    sheet = begin(16) + record(0x204, label) + record(0x203, struct.pack("<HHHd", 0, 1, 0, number))
    stream = overview(len(overview(0))) + sheet + record(10)
    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack(
        "<16x5H6x9i109i", 62, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, -2, 0, -2, 0, 0, *[-1] * 108
    )
    sectors = struct.pack("<128i", -3, -2, *range(3, 10), -2, *[-1] * 118)
    directory = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 4096)
    return header + sectors + directory.ljust(512, b"\0") + stream.ljust(4096, b"\0")


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "gb18030"]
)
def test_chinese_in_any_encoding(encoding):
    assert cells("名称,金额\r\n固息,100\r\n".encode(encoding)) == [
        ["名称", "金额"],
        ["固息", "100"],
    ]


def test_western_accents_are_not_taken_for_chinese():
    assert cells("Name,City\nSociété,Zürich".encode("cp1252"))[1] == ["Société", "Zürich"]


@pytest.mark.parametrize(
    "text",
    [
        'a,b\n"1,5",2',
        "a;b\r1,5;2\r",
        "a\tb\r\n1,5\t2",
        "sep=;\na;b\n1,5;2",
        ' a , "b" \n\n,\n"1,5" ,\u00a02\u200b',
    ],
)
def test_delimiters_line_ends_and_padding(text):
    assert cells(text.encode()) == [["a", "b"], ["1,5", "2"]]


def test_codes_keep_their_zeros_and_rows_their_numbers():
    (rows,) = read_book(b'code,name\n\n007,="0012"\n').sheets
    assert (rows[1].number, rows[1].cells) == (3, ["007", "0012"])


def test_a_workbook_gives_what_its_cells_show():
    def fill(book, sheet):
        sheet.write(2, 1, 0.1 + 0.7)
        sheet.write(2, 2, 0.0276, book.add_format({"num_format": "0.0000%"}))
        sheet.write(2, 3, 2.76, book.add_format({"num_format": '0.00"%"'}))
        sheet.write(2, 4, date(2015, 1, 21), book.add_format({"num_format": "d/m/yy"}))
        sheet.write(2, 5, 12345678901234.56)

    ((row,),) = read_book(workbook(fill)).sheets
    assert row.number == 3
    assert row.cells == [
        "",
        Decimal("0.8"),
        Percentage(Decimal("2.76")),
        Decimal("2.76"),
        date(2015, 1, 21),
        Decimal("12345678901234.56"),
    ]


def test_an_old_xls_workbook():
    assert cells(old_workbook("固息", 2.76)) == [["固息", Decimal("2.76")]]


def test_a_hidden_sheet_is_named_and_left_out():
    def fill(book, sheet):
        sheet.write(0, 0, "shown")
        old = book.add_worksheet("Old")
        old.write(0, 0, "hidden")
        old.hide()

    book = read_book(workbook(fill))
    assert [row.cells for sheet in book.sheets for row in sheet] == [["shown"]]
    assert [warning.sheet for warning in book.warnings] == ["Old"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b" ,\n\n", "empty"),
        (b"%PDF-1.7", "PDF"),
        (b"<html><table>", "web page"),
        (b"PK\x03\x04 cut short", "cannot be opened"),
        (old_workbook("a", 1)[:600], "cannot be opened"),
        ("Название,Сумма".encode("cp1251") + b" \xff", "encoding"),
        ("固息,季\n".encode() + b"caf\xe9", "line 2 has a character in another encoding"),
        (b'a,b\n1,"open\n2,3\n', "Row 2: .*quotation mark"),
        (b"first,second\nvalue,va\0lue", "Row 2, column “B”: .*NUL"),
        (b"a,b\n" + b"x" * 1001, "Row 2, column “A”: .*1000 characters"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_table_is_refused(data, cause):
    with pytest.raises(Unreadable, match=cause):
        read_book(data)


def test_a_nul_in_a_workbook_is_refused():
    with pytest.raises(Unreadable, match="NUL"):
        read_book(write_xlsx({"S": [["a\0b"]]}))


def test_limits_on_text():
    with pytest.raises(Unreadable, match="larger than 32 MB"):
        read_book(b"a" * (limits.MAX_BYTES + 1))
    for data in (
        b"a\n" * (limits.MAX_ROWS + 1),
        b"a," * limits.MAX_COLUMNS,
        (b"a," * 100 + b"\n") * (limits.MAX_CELLS // 100 + 1),
    ):
        with pytest.raises(Unreadable, match="past the limit"):
            read_book(data)


def test_the_limit_on_unpacked_bytes(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", limits.MEGABYTE)
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * (limits.MEGABYTE + 1))
    with pytest.raises(Unreadable, match="unpacks to more than 1 MB"):
        read_book(output.getvalue())


@pytest.mark.parametrize("far", ["A200001", "CU900000", "XFD1048576"])
def test_a_stray_value_far_from_the_table_is_refused(far):
    def fill(book, sheet):
        sheet.write("A1", "near")
        sheet.write(far, "far")

    with pytest.raises(Unreadable, match="past the limit"):
        read_book(workbook(fill))
