"""From the CCP's first tranche on: SHCH Default Management Guidelines, Annex 5-1 III to VII."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from rulebooks.fields import CCP, Field
from rulebooks.losses.allocation import Allocation
from rulebooks.losses.classes import classify
from rulebooks.losses.codes import Step, Tier
from rulebooks.losses.default import balances, read_auction, read_members, read_portfolios
from rulebooks.losses.inputs import Input, Kind
from rulebooks.losses.ledger import Ledger
from rulebooks.losses.steps import charge_pools, fill_portfolios, pools_by_risk
from rulebooks.money import Fen, from_fen
from rulebooks.pools import risk_weights
from rulebooks.sharing import share_once, split
from tables.problems import gettext_noop

HAIRCUT_FUND_MULTIPLE = 2

MEMBER_FIELDS = ("fund", "supplementary", "gains", "earlier_haircuts")
AUCTION_FIELDS = ("risk", "winning_price", "bids")

CASE_INPUTS = (
    Input("gains_haircut", Kind.BOOLEAN, gettext_noop("Haircut members' gains if a loss remains")),
)
MEMBER_INPUTS = (
    Input("gains", Kind.NAMED_AMOUNTS, gettext_noop("Gains since the default, by account")),
    Input("earlier_haircuts", Kind.AMOUNT, gettext_noop("Haircuts in earlier successive defaults")),
)


class MutualTiers:
    """The members, the auctioned portfolios, and the tiers that follow a rulebook's own."""

    def __init__(self, case: Field, *member_fields: str, also: Sequence[str] = ()) -> None:
        """`also` are further fields of a portfolio."""
        self.members = read_members(case, *MEMBER_FIELDS, *member_fields)
        portfolios = read_portfolios(case, *AUCTION_FIELDS, *also)
        self.losses = list(portfolios)
        self.risks = risk_weights(
            {loss.id: record["risk"].weight() for loss, record in portfolios.items()}
        )
        funds = balances(self.members, "fund", required=True)
        self._contributions = {
            Tier.MEMBER_FUND: funds,
            Tier.MEMBER_SUPPLEMENTARY: balances(self.members, "supplementary"),
        }
        # The classes keep their weights by fund for the supplementary contributions.
        self._classes = {
            loss.id: classify(read_auction(record, self.members), stakes=funds)
            for loss, record in portfolios.items()
        }
        self._accounts = {key: _account_gains(member) for key, member in self.members.items()}
        self._gains = {key: sum(gains.values()) for key, gains in self._accounts.items()}
        applies = case.get("gains_haircut", False).boolean()
        self._haircut_caps = {
            key: min(self._gains[key], max(HAIRCUT_FUND_MULTIPLE * funds[key] - earlier, 0))
            if applies
            else 0
            for key, earlier in balances(self.members, "earlier_haircuts").items()
        }

    def capacity(self, first_tranche: Fen, remaining_reserve: Fen) -> dict[Tier, Fen]:
        return {
            Tier.CCP_FIRST_TRANCHE: first_tranche,
            **{tier: sum(amounts.values()) for tier, amounts in self._contributions.items()},
            Tier.CCP_REMAINING_RESERVE: remaining_reserve,
            Tier.GAINS_HAIRCUT: sum(self._haircut_caps.values()),
        }

    def finish(self, ledger: Ledger, rulebook: str, version: str) -> Allocation:
        risks = self.risks
        pools = {tier: pools_by_risk(each, risks) for tier, each in self._contributions.items()}
        # III
        fill_portfolios(ledger, Tier.CCP_FIRST_TRANCHE, Step.FIRST_TRANCHE, CCP, risks)
        # IV and V
        for tier in (Tier.MEMBER_FUND, Tier.MEMBER_SUPPLEMENTARY):
            charge_pools(ledger, tier, pools[tier], self._classes, risks)
        # VI
        fill_portfolios(ledger, Tier.CCP_REMAINING_RESERVE, Step.REMAINING_RESERVE, CCP, risks)
        # VII
        haircuts = share_once(ledger.uncovered, self._gains, self._haircut_caps)
        ledger.charge(Tier.GAINS_HAIRCUT, Step.GAINS_HAIRCUT, None, haircuts)

        by_account = {
            member: {
                account: from_fen(share)
                for account, share in sorted(split(haircut, self._accounts[member]).items())
            }
            for member, haircut in sorted(haircuts.items())
            if haircut
        }
        return replace(
            ledger.close(rulebook, version),
            classes=self._classes,
            first_pools=pools,
            haircut_by_account=by_account,
        )


def _account_gains(member: Field) -> dict[str, Fen]:
    """Accounts in a list have no names, so they are numbered from 1."""
    gains = member.get("gains", [])
    if isinstance(gains.value, Mapping):
        accounts = gains.entries()
    else:
        accounts = {str(number): gain for number, gain in enumerate(gains.elements(), start=1)}
    return {account: max(gain.amount(), 0) for account, gain in accounts.items()}
