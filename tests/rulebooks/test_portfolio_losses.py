from decimal import Decimal

import pytest

from rulebooks.errors import InputError
from rulebooks.portfolio_losses import Sale, portfolio_losses


def sale(name, account="house", risk=1, value=0, price=0, costs=0):
    return Sale(name, account, *map(Decimal, (risk, value, price, costs)))


def test_a_loss_is_settled_value_less_price_plus_costs():
    sales = [sale("P1", value=-150, price=-158, costs=2), sale("P2", value=40, price=45, costs=1)]
    assert portfolio_losses(sales, {}) == {"P1": 10, "P2": -4}


@pytest.mark.parametrize("sign", [1, -1])
def test_what_an_account_left_unpaid_joins_its_own_portfolios_by_risk(sign):
    sales = [sale("P2"), sale("P1"), sale("P3", risk=2), sale("C1", account="client")]
    assert portfolio_losses(sales, {"house": sign * Decimal("1.02")}) == {
        "P1": sign * Decimal("0.26"),
        "P2": sign * Decimal("0.25"),
        "P3": sign * Decimal("0.51"),
        "C1": 0,
    }


def test_an_account_with_no_portfolio_is_left_out():
    assert portfolio_losses([sale("P1")], {"client": Decimal(5)}) == {"P1": 0}


def test_a_portfolio_cannot_be_sold_twice():
    with pytest.raises(InputError, match="P1 is listed twice"):
        portfolio_losses([sale("P1"), sale("P1")], {})
