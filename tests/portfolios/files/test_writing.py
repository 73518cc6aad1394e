from dataclasses import replace
from decimal import Decimal

import pytest

from portfolios.files import (
    COLUMNS,
    PortfolioFile,
    read_portfolio,
    sample_portfolio,
    write_portfolio,
)
from tests.portfolios.files.annex_example import CHINESE, POSITIONS

AWKWARD = {
    **POSITIONS[0],
    "product_name": '=HYPERLINK("x";"y")',
    "payment_frequency": "at_maturity",
    "fixed_rate": "-1.23456",
    "notional": "999999999999999.99",
    "spread_bps": "-1.125",
}


@pytest.mark.parametrize("language", ["en", "zh-hans"])
@pytest.mark.parametrize("format", ["csv", "xlsx"])
@pytest.mark.parametrize(
    "file", [sample_portfolio(), PortfolioFile("irs", [AWKWARD], "client")], ids=["full", "bare"]
)
def test_a_download_reads_back_equal_and_without_warnings(file, language, format):
    again = read_portfolio(write_portfolio(file, language=language, format=format))
    assert again == file
    assert again.warnings == []


@pytest.mark.parametrize(
    ("language", "format"), [("en", "csv"), ("zh-hans", "csv"), ("zh-hans", "xlsx")]
)
@pytest.mark.parametrize("product", ["fx", "bond", "repo", "collateral"])
def test_every_product_reads_back_equal(product, language, format):
    full = replace(sample_portfolio(product), account="house")
    for file in (full, PortfolioFile(product, full.positions[:1])):
        again = read_portfolio(write_portfolio(file, language=language, format=format))
        assert (again, again.warnings) == (file, [])


def test_a_valuation_may_be_partial():
    sample = sample_portfolio()
    file = replace(sample, valuation=replace(sample.valuation, value=None, as_of=None, dv01=[]))
    assert read_portfolio(write_portfolio(file, language="en", format="csv")) == file


def test_the_sample_has_the_figures_of_the_annex():
    sample, annex = sample_portfolio(), read_portfolio(CHINESE.encode())
    assert sample.positions[:2] == annex.positions
    assert sum(Decimal(swap["notional"]) for swap in sample.positions) == 6_000_000_000
    assert replace(sample.valuation, as_of=None, curves=[]) == annex.valuation


def test_the_chinese_download_uses_the_terms_of_the_chinese_edition():
    data = write_portfolio(sample_portfolio(), language="zh-hans", format="csv")
    title, header, first, *_ = data.decode("utf-8-sig").splitlines()
    assert title == "一、合约明细"
    assert header.endswith("固定利率(%),名义本金(元),浮息利差(BPS),剩余期限(年)")
    assert first.endswith("2016-01-21,固息_FR007,季,2.7600,1000000000.00,0,0.25")


def test_columns_show_a_position_in_either_language():
    def shown(language):
        return {c.heading(language): c.show(POSITIONS[0][c.key], language) for c in COLUMNS["irs"]}

    assert shown("en")["Notional Value (RMB)"] == "1,000,000,000.00"
    assert shown("en")["Payment Frequency"] == "Quarterly"
    assert shown("zh-hans")["固息支付方"] == "违约银行"
    assert shown("zh-hans")["产品名称"] == "固息_FR007"
