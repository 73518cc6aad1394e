"""The titles and headings of Annex 13 other than those of the contracts' columns."""

from portfolios.files.tenors import Tenor
from tables.columns import PERCENT, YUAN, Column, Term

FLOWS_TITLE = Term("Cash flow information", "现金流信息")
CONTRACTS_TITLE = Term("Contract details", "合约明细")
VALUE_TITLE = Term("Mark-to-market Value and Risk Exposure (RMB)", "盯市价值和风险敞口(元)")
DV01_TITLE = Term("DV01 information (RMB)", "DV01信息(元)")
CURVES_TITLE = Term("Curve information (%)", "曲线信息(%)")
NUMERALS = tuple(
    Term(f"{roman}. ", f"{chinese}、")
    for roman, chinese in zip(["I", "II", "III", "IV", "V"], "一二三四五", strict=True)
)

PORTFOLIO = Term("Portfolio", "头寸组", ("组合", "头寸组合"))
TOTAL = Term("Total", "总计")

VALUE = Column(
    "value",
    "amount",
    Term("Mark-to-market Value", "盯市价值", ("Mark-to-market", "MTM", "MTM value")),
    YUAN,
    required=False,
    blank="",
)
RISK = Column(
    "risk", "amount", Term("Risk Exposure", "风险敞口", ("Risk",)), YUAN, required=False, blank=""
)
DV01 = Column("amount", "amount", Term("DV01", "DV01"), YUAN)
AS_OF = Column(
    "as_of",
    "date",
    Term("Value Date", "数据日期", ("Valuation date", "As of", "估值日", "估值日期")),
)
TENOR = Tenor("tenor", "text", Term("Tenor", "期限"))
RATE = Column("rate", "number", Term("Rate", "利率"), PERCENT, places=4)
CURVE_NAME = Column("name", "text", Term("Curve", "曲线"))
