"""What each portfolio lost (SHCH Default Management Guidelines, Art. 18 and Annex 5-1 I)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from rulebooks.errors import InputError
from rulebooks.money import Fen, from_fen, to_fen
from rulebooks.pools import risk_weights
from rulebooks.sharing import split


@dataclass(frozen=True)
class Sale:
    """A portfolio disposed of. `price` is what the buyer pays the CCP, and can be negative."""

    id: str
    account: str
    risk: Decimal
    settled_value: Decimal
    price: Decimal
    costs: Decimal


def portfolio_losses(
    sales: Sequence[Sale], net_unpaid: Mapping[str, Decimal]
) -> dict[str, Decimal]:
    """Each portfolio's loss; a negative one is a gain.

    `net_unpaid` is what each account failed to pay, less what it is owed. It joins that
    account's portfolios by risk. An account with no portfolio is left to the caller.
    """
    losses: dict[str, Fen] = {}
    for sale in sales:
        if sale.id in losses:
            raise InputError(f"sales: {sale.id} is listed twice")
        losses[sale.id] = _loss_on_sale(sale)

    for account, net in net_unpaid.items():
        risks = risk_weights({sale.id: sale.risk for sale in sales if sale.account == account})
        unpaid = to_fen(net, f"net unpaid of {account}")
        # A receivable is rounded as the same debt would be, so that the two cancel.
        sign = -1 if unpaid < 0 else 1
        for portfolio, share in split(abs(unpaid), risks).items():
            losses[portfolio] += sign * share
    return {portfolio: from_fen(loss) for portfolio, loss in losses.items()}


def _loss_on_sale(sale: Sale) -> Fen:
    return (
        to_fen(sale.settled_value, f"settled value of {sale.id}")
        - to_fen(sale.price, f"price of {sale.id}")
        + to_fen(sale.costs, f"costs of {sale.id}")
    )
