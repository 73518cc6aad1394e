from datetime import date
from decimal import Decimal

import pytest

from portfolios.files import read_portfolio, read_valuation
from tables.problems import Unreadable
from tests.portfolios.files.annex_example import CHINESE, CONTRACTS, POSITIONS, VALUATION


def test_the_sections_of_the_english_edition():
    valuation = read_valuation(VALUATION.encode())
    assert (valuation.value, valuation.risk) == (Decimal("-151161347.27"), Decimal("8181871.64"))
    assert valuation.as_of == date(2015, 10, 21)
    assert len(valuation.dv01) == 8
    assert valuation.dv01[0] == {"tenor": "3M", "amount": "4770000.00"}
    assert valuation.dv01[-1] == {"tenor": "5Y", "amount": "0.00"}
    assert valuation.curves == [
        {
            "name": "7DRepo",
            "points": [{"tenor": "1D", "rate": "2.1000"}, {"tenor": "7D", "rate": "2.2500"}],
        },
        {"name": "3MShibor", "points": [{"tenor": "1D", "rate": "3.1000"}]},
    ]


def test_the_chinese_edition_has_dv01_in_wan_and_a_total_that_does_not_add_up():
    file = read_portfolio(CHINESE.encode())
    assert file.valuation.dv01[0] == {"tenor": "3M", "amount": "47700.00"}
    assert (file.valuation.as_of, file.valuation.curves) == (None, [])
    assert file.warnings == file.valuation.warnings
    (warning,) = file.warnings
    assert warning.params == {"actual": "139,300.00", "stated": "127,400.00"}


@pytest.mark.parametrize("text", [CONTRACTS + VALUATION, VALUATION + CONTRACTS])
def test_sections_share_a_file_with_the_contracts(text):
    file = read_portfolio(text.encode())
    assert (file.positions, file.valuation) == (POSITIONS, read_valuation(VALUATION.encode()))


def test_one_section_alone_with_units_in_its_headings():
    valuation = read_valuation("盯市价值(万元);Risk (RMB)\n(1.234,5);7".encode())
    assert (valuation.value, valuation.risk) == (Decimal("-12345000.00"), Decimal("7.00"))


def test_dv01_may_run_down_the_page():
    valuation = read_valuation("期限,DV01(万元)\n3个月,1.5\n1年,-1\n合计,0.5".encode())
    assert valuation.dv01 == [
        {"tenor": "3M", "amount": "15000.00"},
        {"tenor": "1Y", "amount": "-10000.00"},
    ]
    assert valuation.warnings == []


def test_curves_may_share_a_tenor_column():
    valuation = read_valuation(b"Tenor,FR007,LPR1Y\n3M,2,4")
    assert [(c["name"], c["points"][0]["rate"]) for c in valuation.curves] == [
        ("FR007", "2.0000"),
        ("LPR1Y", "4.0000"),
    ]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (" (million RMB)", "", "Row 7, column “DV01”: .*known unit"),
        ('"8,181,871.64"', "-1", "Row 3, column “Risk Exposure”: .*above zero"),
        ('"8,181,871.64"', "8,181,871.64", "Row 3, column “D”: .*no heading"),
        ('64"\n', '64"\nPortfolio 2,1,1\n', "Row 4: .*exactly one row"),
        (",6M,9M", ",3M,9M", "Row 6, column “C”: The tenor 3M is given twice"),
        ("7D,2.25", "soon,2.25", "Row 13, column “A”: .*not a tenor"),
        ("3MShibor", "7DRepo", "same name"),
        ("Tenor", "Term", "Row 11: .*belongs to no table"),
        (VALUATION, CONTRACTS, "No mark-to-market value"),
    ],
)
def test_errors(old, new, cause):
    with pytest.raises(Unreadable, match=cause):
        read_valuation(VALUATION.replace(old, new).encode())
