import pytest

from portfolios.files import ValuationFile, read_portfolio
from tables.limits import MAX_PROBLEMS
from tables.problems import Unreadable
from tables.writing import write_xlsx
from tests.portfolios.files.annex_example import (
    CHINESE,
    CONTRACTS,
    FIRST,
    HEADER,
    POSITIONS,
    SECOND,
)

NOTIONAL = "Notional Value (million RMB)"
EUROPEAN = CONTRACTS.replace(",", ";").replace(".", ",").replace("1000", "1.000")

SPELLINGS = {
    "plain": CONTRACTS,
    "upper case": CONTRACTS.upper(),
    "lower case with underscores": CONTRACTS.lower().replace(" ", "_"),
    "reversed columns": "\n".join(
        ",".join(line.split(",")[::-1]) for line in CONTRACTS.split("\n")
    ),
    "decimal commas": EUROPEAN,
    "grouped": CONTRACTS.replace("1000", '"1,000.00"'),
    "yuan": CONTRACTS.replace("million RMB", "CNY").replace("1000", "1000000000"),
    "unit in the cell": CONTRACTS.replace("million RMB", "元").replace("1000", "10亿"),
    "unit in the title": "单位：亿元\n"
    + CONTRACTS.replace(" (million RMB)", "").replace("1000", "10"),
    "both languages": CONTRACTS.replace(NOTIONAL, "名义本金 Notional（百万元）"),
    "percent signs": CONTRACTS.replace(" (%)", "").replace("00,1000", "%,1000"),
    "title and empty rows": f"Portfolio 1, house\n\n{HEADER}\n,,,\n{FIRST}\n\n{SECOND}",
    "exponents": CONTRACTS.replace("2.7600", "2.76E+00").replace("1000", "1.000E+03"),
    "totals": CONTRACTS + "Total,,,,,,,,2000,",
    "bare totals": CONTRACTS + ",,,,,,,,2000,",
    "subtotals": f"{HEADER}\n{FIRST}\n小计,,,,,,,,1000\n{SECOND}\n小计,,,,,,,,1000\n",
    "header on each page": f"{HEADER}\n{FIRST}\n{HEADER}\n{SECOND}",
    "row numbers": f",{HEADER}\n0,{FIRST}\n1,{SECOND}",
    "no spread": CONTRACTS.replace(",0\n", ",\n"),
}


def refusal(text):
    with pytest.raises(Unreadable) as raised:
        read_portfolio(text.encode())
    return raised.value


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_gives_the_same_positions(spelling):
    file = read_portfolio(SPELLINGS[spelling].encode())
    assert (file.product, file.positions, file.account) == ("irs", POSITIONS, None)
    assert (file.valuation, file.warnings) == (ValuationFile(), [])


def test_the_chinese_edition_gives_the_same_positions():
    assert read_portfolio(CHINESE.encode("gb18030")).positions == POSITIONS


def test_a_spread_in_percent_becomes_basis_points():
    text = CONTRACTS.replace("B PS", "%").replace(",0\n", ",(0.125)\n")
    assert read_portfolio(text.encode()).positions[0]["spread_bps"] == "-12.5"


@pytest.mark.parametrize(
    ("old", "new", "row", "column", "cause"),
    [
        ("Defaulter,CCP", "CCP,CCP", 2, "Floating Leg", "both legs"),
        ("Defaulter,CCP", "Bank A,CCP", 2, "Fixed Leg", "Defaulter / 违约银行"),
        ("2015-01-21,2015", "2015-01-22,2015", 2, "Effective Date", "before it was traded"),
        ("2016-05-19", "2014-05-19", 3, "Maturity Date", "not after"),
        ("2016-05-19", "05/06/2016", 3, "Maturity Date", "could be"),
        ("4.3400,1000", "4.3400,0", 3, NOTIONAL, "above zero"),
        ("4.3400,1000", "4.3400,(1000)", 3, NOTIONAL, "above zero"),
        ("4.3400,1000", "4.3400,", 3, NOTIONAL, "empty"),
        ("4.3400,1000", "4.3400,1,000", 3, NOTIONAL, "split over two cells"),
        ("4.3400,1000", '4.3400,"1,00"', 3, NOTIONAL, "does not fit the other numbers"),
        ("4.3400,1000", "4.3400,$1000", 3, NOTIONAL, "another currency"),
        ("4.3400,1000", "4.3400,10亿", 3, NOTIONAL, "does not belong"),
        ("4.3400,1000", "4.3400,1.2E+03", 3, NOTIONAL, "exponent"),
        ("4.3400,1000,0", "4.3400,1000,0,5", 3, "K", "no heading"),
        ("4.3400", "434", 3, "Fixed rate (%)", "100 percent"),
        (" (million RMB)", "", 1, "Notional Value", "known unit"),
        ("million RMB", "million USD", 1, "Notional Value (million USD)", "known unit"),
        ("Trade date", "Traded", 1, None, "no column “Trade date” or “交易成交日”"),
        ("B PS)", "B PS),产品名称", 1, "产品名称", "Columns F and K"),
        (SECOND, SECOND + "\nTotal,,,,,,,,3000", 4, NOTIONAL, "add up to 2,000,000,000.00"),
        (SECOND, f"Portfolio 2 contract details\n{HEADER}\n{SECOND}", 4, None, "second table"),
        (f"{FIRST}\n{SECOND}", "", 1, None, "no contracts"),
        (HEADER, "a,b,c", None, None, "No header"),
    ],
)
def test_an_error_names_its_row_column_and_cause(old, new, row, column, cause):
    (problem,) = refusal(CONTRACTS.replace(old, new)).problems
    assert (problem.row, problem.column) == (row, column)
    assert cause in problem.render()


def test_a_number_that_nothing_in_the_file_explains_is_refused():
    text = EUROPEAN.replace("2,7600", "2,760").replace("4,3400", "4,340")
    assert "either thousands or decimals" in str(refusal(text))


def test_decimal_commas_in_the_rates_do_not_shrink_a_notional_a_thousandfold():
    text = EUROPEAN.replace("1.000", "1,000")
    assert "“1,000” looks like thousands" in str(refusal(text))
    settled = read_portfolio(text.replace("1,000", "0,500", 1).encode())
    assert [swap["notional"] for swap in settled.positions] == ["500000.00", "1000000.00"]


def test_a_small_rate_with_no_unit_is_refused():
    text = CONTRACTS.replace(" (%)", "").replace("2.7600", "0.0276")
    assert "Add (%) or (BPS)" in str(refusal(text))


def test_a_last_row_cut_short_is_no_remark():
    assert {problem.row for problem in refusal(CONTRACTS + "Defaulter").problems} == {4}


def test_all_errors_are_listed_up_to_the_cap():
    bad = FIRST.replace("Quarterly", "Often") + "\n"
    assert [problem.row for problem in refusal(CONTRACTS + bad * 3).problems] == [4, 5, 6]
    assert len(refusal(CONTRACTS + bad * 500).problems) == MAX_PROBLEMS + 1


def test_one_account_to_a_file():
    text = f"{HEADER},Account\n{FIRST},Client\n{SECOND},代理"
    file = read_portfolio(text.encode())
    assert (file.account, file.positions) == ("client", POSITIONS)
    assert str(refusal(text.replace("代理", "House"))).startswith("Row 3, column “Account”")


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (f"{HEADER},Desk\n{FIRST},A", "column “Desk”: This column is not known"),
        (CONTRACTS + "Exported by Risk", "Row 4: “Exported by Risk” was taken for a remark"),
        (f"{FIRST}\n{HEADER}\n{SECOND}", "Row 1: “Defaulter CCP"),
        (CONTRACTS + FIRST, "Row 4: This row is the same as row 2"),
        (f"{HEADER}\n{FIRST}".replace("2.7600", "0.0276"), "fractions"),
        ("Value Date,2016-02-01\nDesk,Rates\n" + CONTRACTS, "Row 4, column “Maturity Date”"),
        (CONTRACTS.replace("Fixed_FR007", "Échange"), "“Échange” was read in the Windows-1252"),
    ],
)
def test_what_is_left_out_or_unlikely_is_warned_of(text, warning):
    (found,) = read_portfolio(text.encode("cp1252")).warnings
    assert warning in found.render()


def test_an_error_in_a_workbook_of_several_sheets_names_the_sheet():
    rows = [line.split(",") for line in (HEADER, FIRST.replace("1000", "many"))]
    with pytest.raises(Unreadable, match="Sheet “Swaps”, row 2, column “Notional"):
        read_portfolio(write_xlsx({"Notes": [["Drill"]], "Swaps": rows}))
