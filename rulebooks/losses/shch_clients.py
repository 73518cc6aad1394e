"""The margin in a client's name: SHCH Default Management Guidelines, Art. 16."""

from collections.abc import Mapping
from decimal import Decimal

from rulebooks.fields import DEFAULTER, Field
from rulebooks.losses.codes import Step, Tier
from rulebooks.losses.default import Account, Loss, read_loss
from rulebooks.losses.ledger import Ledger
from rulebooks.money import Fen, from_fen
from rulebooks.sharing import Weights, fill

CLIENTS, CLIENT = "clients", "client"


class NamedClients:
    """Each one's margin is a part of the client margin, and its portfolios' gains add to it."""

    def __init__(self, case: Field) -> None:
        self._margins: dict[str, Fen] = {}
        for client in case.get(CLIENTS, []).records():
            client.allow_only("id", "margin")
            self._margins[client["id"].identifier()] = client["margin"].balance()
        if sum(self._margins.values()) > case["defaulter"].get("client_margin", 0).balance():
            case[CLIENTS].refuse("their margins add up to more than defaulter.client_margin")

        self._losses: dict[str, list[Loss]] = {key: [] for key in self._margins}
        for portfolio in case["portfolios"].records():
            if CLIENT in portfolio.entries():
                loss, named = read_loss(portfolio), portfolio[CLIENT]
                if (key := named.identifier()) not in self._margins:
                    named.refuse("unknown client: no client has this id")
                if loss.account is not Account.CLIENT:
                    named.refuse("a house portfolio has no client")
                self._losses[key].append(loss)
                self._margins[key] += max(-loss.amount, 0)

    def pay_own_losses(self, ledger: Ledger, risks: Weights | None = None) -> Mapping[str, Decimal]:
        """With no `risks`, on the totals. Returns what each has left, which no later step takes."""
        left = {}
        for key, margin in sorted(self._margins.items()):
            owed = {loss.id: ledger.open[loss.id] for loss in self._losses[key]}
            used = min(margin, sum(owed.values()))
            shares: Mapping[str, Fen] | Mapping[None, Fen] = {None: used}
            if risks is not None:
                shares = fill(used, {portfolio: risks[portfolio] for portfolio in owed}, caps=owed)
            for portfolio, share in shares.items():
                ledger.charge(Tier.CLIENT_MARGIN, Step.NAMED_MARGIN, portfolio, {DEFAULTER: share})
            ledger.unspent[Tier.CLIENT_MARGIN] -= margin - used
            left[key] = from_fen(margin - used)
        return left
