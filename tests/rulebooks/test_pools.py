from decimal import Decimal

import pytest

from rulebooks.errors import InputError
from rulebooks.pools import adjusted_resources, incentive_pools

RISKS = {"P2": Decimal("0.5"), "P1": Decimal("0.5"), "P3": Decimal("2")}


def test_pools_follow_risk_and_add_up():
    pools = incentive_pools(Decimal("100"), RISKS)
    assert pools == {"P1": Decimal("16.67"), "P2": Decimal("16.67"), "P3": Decimal("66.66")}


def test_market_moves_raise_and_lower_the_resources():
    moves = [Decimal("-30.25"), Decimal("4")]
    assert str(adjusted_resources([Decimal("100"), Decimal("20")], moves)) == "93.75"


def test_resources_that_the_market_has_used_up_leave_empty_pools():
    resources = adjusted_resources([Decimal(10)], [Decimal(-11)])
    assert resources == -1
    assert [str(pool) for pool in incentive_pools(resources, RISKS).values()] == ["0.00"] * 3


@pytest.mark.parametrize("risk", ["0", "-1", "NaN", "Infinity"])
def test_a_risk_must_be_positive(risk):
    with pytest.raises(InputError, match="risk of P1"):
        incentive_pools(Decimal(1), {"P1": Decimal(risk)})


@pytest.mark.parametrize("resources", ["0.001", "NaN"])
def test_resources_must_be_whole_fen(resources):
    with pytest.raises(InputError, match="resources"):
        incentive_pools(Decimal(resources), RISKS)
