"""The first two swaps of Annex 13-1 and its valuation, as each edition lays them out."""

HEADER = (
    "Fixed Leg,Floating Leg,Trade date,Effective Date,Maturity Date,Product Name,"
    "Payment Frequency,Fixed rate (%),Notional Value (million RMB),Floating rate Index spread(B PS)"
)
FIRST = "Defaulter,CCP,2015-01-21,2015-01-21,2016-01-21,Fixed_FR007,Quarterly,2.7600,1000,0"
SECOND = "CCP,Defaulter,2014-05-19,2014-05-19,2016-05-19,Fixed_FR007,Quarterly,4.3400,1000,0"
CONTRACTS = f"{HEADER}\n{FIRST}\n{SECOND}\n"

VALUATION = """\
II. Portfolio 1 Mark-to-market Value and Risk Exposure (RMB)
,Mark-to-market Value,Risk Exposure
Portfolio 1,"-151,161,347.27","8,181,871.64"

III. Portfolio DV01 information (million RMB)
,3M,6M,9M,1Y,2Y,3Y,4Y,5Y,Total
DV01,4.77,-1.04,-0.01,4.25,9.96,-0.13,-3.87,-0.00,12.74

IV. Curve information
Value Date,2015/10/21
Tenor,7DRepo,Tenor,3MShibor,Tenor,LPR1Y
1D,2.1,1D,3.1,3M,
7D,2.25,,,6M,
10Y
"""

CHINESE = """\
一、头寸组 1 合约明细
固息支付方\t浮息支付方\t交易成交日\t交易起息日\t交易到期日\t产品名称\t利息支付周期\t固定利率(%)\t\
名义本金(万元)\t浮息利差(BPS)\t剩 余 期 限(年)
违约银行\tCCP\t2015-01-21\t2015-01-21\t2016-01-21\t固息_FR007\t季\t2.7600\t100,000\t0\t
CCP\t违约银行\t2014-05-19\t2014-05-19\t2016-05-19\t固息_FR007\t季\t4.3400\t100,000\t0\t

二、头寸组 1 盯市价值和风险敞口 (元)
\t盯市价值\t风险敞口
头寸组 1\t-151,161,347.27\t8,181,871.64

三、头寸组 1 DV01 信息 (万元)
\t3M\t6M\t9M\t1Y\t2Y\t3Y\t4Y\t5Y\t总计
DV01\t4.77\t-1.04\t-0.01\t4.25\t9.96\t-0.13\t-3.87\t-0.00\t12.74

四、曲线信息
数据日期\tXXXX/XX/XX\t\t
期限\t7DRepo\t期限\t3MShibor
1D\t\t1D\t
7D\t\t3M\t
"""

POSITIONS = [
    {
        "fixed_payer": fixed,
        "floating_payer": floating,
        "trade_date": start,
        "effective_date": start,
        "maturity_date": end,
        "product_name": "Fixed_FR007",
        "payment_frequency": "quarterly",
        "fixed_rate": rate,
        "notional": "1000000000.00",
        "spread_bps": "0",
    }
    for fixed, floating, start, end, rate in [
        ("defaulter", "ccp", "2015-01-21", "2016-01-21", "2.7600"),
        ("ccp", "defaulter", "2014-05-19", "2016-05-19", "4.3400"),
    ]
]
