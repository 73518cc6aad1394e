import io
import zipfile
from datetime import date
from decimal import Decimal

import pytest

from tables.reading import read_book
from tables.writing import write_csv, write_table, write_xlsx

FORMULAS = ["=1+1", "+1", "-1+2", "@SUM(A1)", "{=A1}", "'=1", "＝1", '="x"', "<r>a&</r>"]


def test_csv_is_marked_as_utf8_and_only_text_is_escaped():
    data = write_csv([["金额", "=1+1", Decimal("-5.00"), date(2015, 1, 21), None, 3]])
    assert data == "\ufeff金额,'=1+1,-5.00,2015-01-21,,3\r\n".encode()


def test_a_workbook_holds_no_formula():
    with zipfile.ZipFile(io.BytesIO(write_xlsx({"S": [FORMULAS]}))) as archive:
        sheet = archive.read("xl/worksheets/sheet1.xml")
    assert b"<f" not in sheet
    assert sheet.count(b't="s"') == len(FORMULAS)


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_text_reads_back_unchanged(format):
    ((row,),) = read_book(write_table({"S": [FORMULAS]}, format=format)).sheets
    assert row.cells == FORMULAS


def test_an_amount_beyond_excels_digits_stays_exact():
    amounts = [Decimal("9999999999999.99"), Decimal("999999999999999.99")]
    ((row,),) = read_book(write_xlsx({"S": [amounts]})).sheets
    assert row.cells == [amounts[0], "999999999999999.99"]
