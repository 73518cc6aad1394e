from datetime import date
from decimal import Decimal

import pytest

from portfolios.files import cash_flows, read_portfolio, sample_portfolio, write_portfolio
from tests.portfolios.files.refusals import problems_of

HEADER = (
    "Product Description,Near leg Value date,Far leg Value date,Near leg base currency buyer,"
    "Near leg base currency seller,Currency pairs,Near leg base currency amount,"
    "Far leg base currency amount,Near leg FX Rate,Far leg FX Rate,Near term currency amount,"
    "Far leg term currency amount"
)
SWAP = (
    'RMB FX Swap,2019/10/21,2019/10/28,SHCH,Defaulter,USDCNY,"2,000,000,000.00",'
    '"2,000,000,000.00",7.0978,7.0994,"14,195,600,000.00","14,198,800,000.00"'
)
SIXTH_SWAP = (
    'RMB FX Swap,2019/10/21,2020/7/20,SHCH,Defaulter,USDCNY,"3,500,000.00","3,500,000.00",7.0988,'
    '7.1258,"24,845,800,000.00","24,940,300,000.00"'
)
SWAPS = f"{HEADER}\n{SWAP}\n"
OPTIONS = (
    "Product description,Option direction (defaulter),Currency pairs,Base Currency,"
    "Premium Currency,Option premium,Option preium rates,Option premium Type,Strike Price,"
    "Settlement style,Option type,Fee Payment Date,Option Expiry Date,Option Delivery Date,"
    "Exercise Style\n"
    'RMB FX Option,Long,USD/CNY,USD,CNY,"3,812,100.00",381.210000,Pips,6.889000,Full Delivery,'
    "Call Options,2018-10-09,2018-11-07,2018-11-09,European style options\n"
)
OUTRIGHTS = (
    "Product,Value date,Base currency buyer,Base currency seller,Currency pair,"
    "Base currency amount,FX rate,Term currency amount\n"
)
CHINESE = """二、合约明细
组合 1:
清算品种,近端起息日,远端起息日,近端基准货币买方,近端基准货币卖方,货币对,近端基准币种成交量,\
远端基准币种成交量,近端交易价格(元),远端交易价格(元),近端非基准货币的成交金额(元),\
远端非基准货币的成交金额(元)
人民币外汇掉期询价,2019/10/21,2019/10/28,SHCH,违约方,USD/CNY,2000000000,2000000000,7.0978,7.0994,\
14195600000,14198800000
组合 2:
清算品种,违约方买卖方向,货币对,期权货币,费用币种,期权费,期权费率,期权费类型,行权价格,期权交割方式,\
交易方式,费用支付日期,期权到期日,期权交割日,行权类型
人民币外汇期权,买,USD/CNY,USD,CNY,3812100,381.21,Pips,6.889,全额交割,看涨期权,2018-10-09,\
2018-11-07,2018-11-09,欧式期权
三、合约组合盯市价值和风险敞口
,盯市价值(元),风险敞口(元)
头寸组合 1,-161347.27,234346.33
头寸组合 2,109100.09,6003.11
"""


def positions(text):
    file = read_portfolio(text.encode())
    assert (file.product, file.warnings) == ("fx", [])
    return file.positions


def test_the_annexs_sixth_swap_is_refused_until_its_amount_is_corrected():
    near, far = problems_of(SWAPS + SIXTH_SWAP)
    assert (near.row, near.column, far.row) == (3, "Near leg base currency amount", 3)
    assert "comes to 24,845,800.00" in near.render()
    _, sixth = positions(SWAPS + SIXTH_SWAP.replace('"3,500,', '"3,500,000,'))
    assert (sixth["far_base_amount"], sixth["far_value_date"]) == ("3500000000.00", "2020-07-20")


def test_both_editions_give_the_same_positions_in_any_order_of_tables():
    chinese = read_portfolio(CHINESE.encode("gb18030"))
    assert chinese.positions == positions(SWAPS + OPTIONS) == positions(OPTIONS + SWAPS)
    (warning,) = chinese.warnings
    assert "values several portfolios" in warning.render()
    assert chinese.valuation.value is None


@pytest.mark.parametrize(
    "row",
    [
        "RMB FX Forward,2020/1/21,,Defaulter,CCP,USDCNY,100,,7.1,,710,",
        "远期,,2020/1/21,Defaulter,CCP,USD.CNY,0,$100,0,7.1,0,¥710",
    ],
)
def test_a_forward_may_fill_either_leg_of_a_swaps_table(row):
    alone = OUTRIGHTS + "Forward,2020-01-21,Defaulter,CCP,USD/CNY,100,7.1,710\n"
    assert positions(SWAPS + row) == positions(alone + SWAPS)


def test_swaps_and_options_may_share_a_table():
    heads, option = OPTIONS.replace("Currency pairs,", "").replace("USD/CNY,", "").splitlines()
    kind, rest = option.split(",", 1)
    text = f"{HEADER},{heads.split(',', 1)[1]}\n{kind},,,,,USDCNY,,,,,,,{rest}\n{SWAP}"
    assert positions(text) == positions(SWAPS + OPTIONS)


@pytest.mark.parametrize(
    ("figures", "pair"),
    [
        ("USDCNY,1234567.89,7.0978,8762715.97", "USD/CNY"),
        ("USDCNY,140888.73,7.0978,1000000.00", "USD/CNY"),
        ("USDJPY,1234567.89,108.6500,134135801", "USD/JPY"),
        ("100JPY/CNY,100000000,6.5321,6532100", "100JPY/CNY"),
        ("JPYCNY,100000000,6.5321,6532100", "100JPY/CNY"),
        ("JPYCNY,100000000,0.065321,6532100", "JPY/CNY"),
    ],
)
def test_the_rounding_and_quotation_of_real_trades(figures, pair):
    (spot,) = positions(f"{OUTRIGHTS}Spot,2019-10-21,CCP,Defaulter,{figures}")
    assert spot["pair"] == pair


def test_amounts_take_the_scale_in_their_headings():
    text = SWAPS.replace("base currency amount", "base currency amount (million USD)")
    text = text.replace('"2,000,000,000.00"', "2000")
    assert positions(text) == positions(SWAPS)
    assert "another currency" in problems_of(text.replace("USDCNY", "EURCNY"))[0].render()


@pytest.mark.parametrize(
    ("text", "old", "new", "column", "cause"),
    [
        (SWAPS, "600,000.00", "600,000.10", "Near leg base currency amount", "comes to"),
        (SWAPS, "SHCH", "Defaulter", "Near leg base currency seller", "both buys and sells"),
        (SWAPS, "10/28", "10/21", "Far leg Value date", "after the near leg"),
        (SWAPS, "2019/10/28", "", "Far leg Value date", "needs “Far leg value date”"),
        (SWAPS, "7.0994", "-7.0994", "Far leg FX Rate", "above zero"),
        (SWAPS, "USDCNY", "USDUSD", "Currency pairs", "not a pair"),
        (SWAPS, '"14,195', '"€14,195', "Near term currency amount", "another currency"),
        (SWAPS, "RMB FX Swap", "Cross currency swap", "Product Description", "not known"),
        (SWAPS, "RMB FX Swap", "Spot", "Far leg base currency amount", "nothing in this column"),
        (OPTIONS, "Long", "Long/short", "Option direction (defaulter)", "not known"),
        (OPTIONS, "USD,CNY", "USD,EUR", "Premium Currency", "not in the pair"),
        (OPTIONS, "11-09", "11-06", "Option Delivery Date", "before it expires"),
        (OPTIONS, "10-09", "12-09", "Fee Payment Date", "after delivery"),
        (OPTIONS, "Strike Price", "Level", None, "needs “Strike Price”"),
    ],
)
def test_an_error_names_its_row_column_and_cause(text, old, new, column, cause):
    problem = problems_of(text.replace(old, new))[0]
    assert (problem.row, problem.column) == (2, column)
    assert cause in problem.render()


def test_a_premium_is_checked_against_an_amount():
    text = OPTIONS.replace("Style\n", "Style,Notional\n").replace("options\n", "options,100000000")
    assert positions(text)[0]["base_amount"] == "100000000.00"
    (warning,) = read_portfolio(f"{text}0".encode()).warnings
    assert "a premium of 38,121,000.00" in warning.render()


def test_cash_flows_are_the_defaulters():
    assert cash_flows(positions(SWAPS + OPTIONS)) == {
        date(2018, 10, 9): {"CNY": Decimal(-3_812_100), "USD": 0},
        date(2019, 10, 21): {"CNY": Decimal(14_195_600_000), "USD": -2_000_000_000},
        date(2019, 10, 28): {"CNY": Decimal(-14_198_800_000), "USD": 2_000_000_000},
    }


def test_a_stated_table_of_cash_flows_is_compared():
    text = (
        "I. Cash flow information\nValue Date,USD,CNY,EUR\n2019/10/21,-2000000000,14195600000,\n"
        f"2019/10/28,2000000000,-14198800000,0\nII. Contract details\nPortfolio1\n{SWAPS}"
    )
    assert positions(text) == positions(SWAPS)
    assert positions(text.replace("II. C", "Total,0,-3200000,0\nII. C")) == positions(SWAPS)
    (warning,) = read_portfolio(text.replace("28,2000", "28,-2000").encode()).warnings
    assert (warning.row, warning.column) == (4, "USD")
    assert "2,000,000,000.00 USD on 2019-10-28" in warning.render()


def test_two_trades_under_one_id_draw_a_warning():
    file = write_portfolio(sample_portfolio("fx"), language="en", format="csv")
    (warning,) = read_portfolio(file.replace(b"FX0002", b"FX0001")).warnings
    assert warning.column == "Trade ID"


def test_progress_counts_rows():
    seen = []
    read_portfolio((SWAPS + f"{SWAP}\n" * 2000).encode(), seen.append)
    assert seen == [2000, 2001]
