import io
from decimal import Decimal

import pytest
import xlsxwriter

from portfolios.files import SaleTerms, read_portfolio, sale_terms, separate, stated_value, totals
from tables.problems import Unreadable
from tests.portfolios.files.refusals import problems_of

TABLE = """\
No.,Bond ID,Bond abbreviation Name,Auction volume (10000 yuan),Basic bidding unit (10000 yuan)
1,009901,Example 01,5000,10
2,009902,Example 02,3000,10
3,,,,
"""
BOND_FORM = """Auction Type: Bond Auction
Basic Information
Name of notification,Drill,Auction method,American
Settlement/Initial settlement date,2024-12-03,Settlement method,
CCP service related,Yes,Bidder direction,Sell
Relevant business contract,No.,Contract ID,Contract name
Object of Auction
Bond ID,009901,Bond Name abbreviation,Example 01
Issue Date,2019-06-15,Maturity date,2029-06-15
Scope of Circulation,free circulation,Coupon Rate (%),2.85
Remaining volume in custody (10000 yuan),900000,Remaining notional per 100 yuan (yuan),100
Total volume(10000 yuan),5000,Minimum single bidding volume (10000 yuan),100
Basic bidding unit (10000 yuan),10,Reserve price (yuan/100 yuan notional),99
"""
REPO_FORM = f"""CCP service related,Yes,Bidder direction,Lend
②trading position portfolio
Trading type,Pledged repo,start leg settlement date,2024-12-02
End leg settlement date,2024-12-16,end leg settlement amount,"73,056,000.00"
Total volume,8000,实际占款天数,14
{TABLE}③other portfolio
Total volume,,Scope of Circulation,
Reserve price (yuan/%),2.5,Bid variation (yuan/%),0.01
"""
CHINESE_BONDS = """\
头寸编号,交易类型,拍卖方角色,上海清算所角色,债券代码,债券简称,债券面额(万元),结算日,结算净价(元),\
可接受成交量(万元)
1,现券交易,买方,卖方,012100001,21示例SCP001,5000,2024-12-03,[需填写],[需填写]
2,现券交易,卖方,买方,102000003,20示例MTN003,300,2024-12-03,[需填写],[需填写]
"""
CHINESE_REPOS = """\
头寸编号,交易类型,拍卖方角色,上海清算所角色,债券代码,债券简称,债券面额(万元),结算日,\
到期结算金额(元),成交利率(%)
3,买断式回购,正回购方,逆回购方,042100002,21示例CP002,5000,\
首期结算日: 2024-12-02 到期结算日: 2024-12-09,49000000.00,[需填写]
4,质押式回购,逆回购方,正回购方,101900001,19示例MTN001,2000,\
首期结算日：2024/12/2 到期结算日：2024/12/16,18000000.00,[需填写]
"""
COLLATERAL = """\
Product abbreviation,Product code,Pledged face value (tens of thousands RMB),\
Application for auction face value (tens of thousands RMB),Discount rate (%),Fair price
Example 01,009901,5000,4000,100,100.2500
Example 02,009902,3000,3000,95,99.5
"""


def read(text, product):
    file = read_portfolio(text.encode())
    assert (file.product, file.warnings) == (product, [])
    return file.positions


def test_a_bond_portfolio_sells_whole_and_keeps_its_codes():
    bonds = read(TABLE, "bond")
    assert [(bond["code"], bond["face_value"]) for bond in bonds] == [
        ("009901", "50000000.00"),
        ("009902", "30000000.00"),
    ]
    assert sale_terms("bond", bonds) == SaleTerms("amount")
    assert stated_value("bond", bonds) is None


def test_a_code_keeps_the_zeros_that_a_workbook_shows():
    output = io.BytesIO()
    with xlsxwriter.Workbook(output) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, ["Bond ID", "Face value (万元)"])
        sheet.write_row(1, 0, [9901, 500], workbook.add_format({"num_format": "000000"}))
    (bond,) = read_portfolio(output.getvalue()).positions
    assert (bond["code"], bond["face_value"]) == ("009901", "5000000.00")


def test_the_form_of_one_bond():
    (bond,) = read(BOND_FORM, "bond")
    assert (bond["code"], bond["name"], bond["coupon_rate"]) == ("009901", "Example 01", "2.8500")
    assert (bond["settlement_date"], bond["maturity_date"]) == ("2024-12-03", "2029-06-15")
    assert sale_terms("bond", [bond]) == SaleTerms("per_hundred", lowest_wins=True, volume=5000)


def test_the_form_of_a_repo_counts_its_amount_once():
    repo = read(REPO_FORM, "repo")
    assert sale_terms("repo", repo) == SaleTerms(
        "rate", lowest_wins=True, repo_amount=Decimal(73_056_000), repo_days=14
    )
    assert [amount for _, amount, _ in totals("repo", repo)] == [80_000_000, 73_056_000]


def test_the_tables_of_the_chinese_edition():
    assert [bond["direction"] for bond in read(CHINESE_BONDS, "bond")] == ["buy", "sell"]
    repos = read(CHINESE_REPOS, "repo")
    assert read(CHINESE_REPOS.replace("\n3,", "\n3.0,"), "repo") == repos
    terms = [sale_terms("repo", repo) for _, repo in separate("repo", repos)]
    assert [(t.lowest_wins, t.repo_days) for t in terms] == [(False, 7), (True, 14)]
    with pytest.raises(Unreadable, match="sold alone"):
        sale_terms("repo", repos)


def test_each_collateral_bond_is_a_lot_of_its_own():
    (code, first), _ = separate("collateral", read(COLLATERAL, "collateral"))
    assert code == "009901"
    assert sale_terms("collateral", first) == SaleTerms(
        "per_hundred", volume=4000, discount_rate=Decimal(100)
    )
    assert stated_value("collateral", first) == Decimal("40100000.00")


def test_all_that_is_pledged_is_sold_unless_a_column_says_less():
    (bond,) = read("产品简称,产品代码,已质押面额(万元)\n示例,009901,500", "collateral")
    assert bond["face_value"] == bond["pledged_face_value"] == "5000000.00"


@pytest.mark.parametrize(
    ("text", "old", "new", "row", "cause"),
    [
        (TABLE, "5000", "5000.5", 2, "whole number of 10,000"),
        (TABLE, "5000", "0", 2, "above zero"),
        (TABLE, "009902", "1.21E+08", 3, "turned into a number"),
        (TABLE, "volume (10000 yuan)", "volume", 1, "known unit"),
        (BOND_FORM, "2029-06-15", "2024-06-15", 9, "matures before"),
        (BOND_FORM, ",5000", ",", 8, "no column “Auction volume"),
        (REPO_FORM, "8000", "9000", 5, "add up to 80,000,000.00"),
        (REPO_FORM, ",14", ",15", 5, "14 days apart"),
        (REPO_FORM, "12-16", "12-02", 4, "after the start leg"),
        (REPO_FORM, "73,056,000.00", "7,305.60", 4, "hundredfold"),
        (REPO_FORM, "②", f"{TABLE}②", 8, "both above and below"),
        (CHINESE_BONDS, "买方,卖方", "买方,买方", 2, "same role"),
        (CHINESE_REPOS, " 到期结算日: 2024-12-09", "", 2, "both legs"),
        (CHINESE_BONDS + CHINESE_REPOS, "", "", 4, "another product"),
        (COLLATERAL, "4000", "6000", 2, "than was pledged"),
        (COLLATERAL, ",95,", ",101,", 3, "above 100 percent"),
        (COLLATERAL, "009902", "009901", 3, "another figure"),
        (COLLATERAL, "99.5", "29850000", 3, "no price per 100"),
    ],
)
def test_an_error_names_its_row_and_cause(text, old, new, row, cause):
    problem = problems_of(text.replace(old, new))[0]
    assert problem.row == row
    assert cause in problem.render()


def test_a_fault_in_a_form_is_told_once_for_all_its_bonds():
    assert len(problems_of(REPO_FORM.replace(",14", ",15"))) == 1


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (TABLE.replace("009901", "9901"), "leading zeros"),
        (COLLATERAL.replace(",95,", ",5,"), "not the haircut"),
        (REPO_FORM.replace("73,056", "7,305"), "amount of the whole repo"),
        (REPO_FORM.replace("Lend", ""), "taken to lend"),
    ],
)
def test_what_is_unlikely_is_warned_of(text, warning):
    (found,) = read_portfolio(text.encode()).warnings
    assert warning in found.render()


def test_a_formula_without_a_result_is_not_taken_for_an_empty_cell():
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Bond ID", "Face value (10000 yuan)", "Discount rate (%)"])
        for row, result in enumerate([95, "#N/A", ""], 1):
            sheet.write_row(row, 0, [f"99000{row}", 100])
            sheet.write_formula(row, 2, "=Z1", None, result)
    with pytest.raises(Unreadable) as raised:
        read_portfolio(output.getvalue())
    assert [(each.row, each.column) for each in raised.value.problems] == [
        (3, "Discount rate (%)"),
        (4, "Discount rate (%)"),
    ]


def test_a_name_is_the_same_however_its_accents_are_stored_and_is_no_formulas_error():
    composed, apart = (
        read_portfolio(TABLE.replace("Example 01", name).encode()).positions
        for name in ("\u00e9", "e\u0301")
    )
    assert composed == apart
    assert "formula" in problems_of(TABLE.replace("Example 01", "#REF!"))[0].render()
