"""Losses after auctions: SHCH Default Management Guidelines, Art. 19 and Annex 5-1."""

from rulebooks.fields import CCP, DEFAULTER
from rulebooks.losses.allocation import Allocation
from rulebooks.losses.classes import classify
from rulebooks.losses.codes import Step, Tier
from rulebooks.losses.default import Account, Default
from rulebooks.losses.ledger import Ledger
from rulebooks.losses.steps import charge_pools, fill_portfolios, pools_by_risk, share_total_once
from rulebooks.money import Fen, from_fen
from rulebooks.pools import risk_weights
from rulebooks.sharing import Weights

NAME = "shch-auction"
# The Guidelines' edition, then a number that rises whenever some input would give other lines.
VERSION = "2024-12.1"

HAIRCUT_FUND_MULTIPLE = 2


def allocate(default: Default) -> Allocation:
    portfolios, members = default.portfolios, default.members
    risks = risk_weights({p.id: p.risk for p in portfolios})
    house = {p.id: risks[p.id] for p in portfolios if p.account is Account.HOUSE}
    client = {p.id: risks[p.id] for p in portfolios if p.account is Account.CLIENT}
    funds = {member.id: member.fund for member in members}
    supplementary = {member.id: member.supplementary for member in members}
    gains = {member.id: sum(gain for gain in member.gains if gain > 0) for member in members}
    haircut_caps = {
        member: min(gain, HAIRCUT_FUND_MULTIPLE * funds[member]) if default.gains_haircut else 0
        for member, gain in gains.items()
    }
    classes = {p.id: classify(p.auction, stakes=funds) for p in portfolios}
    first_pools = {
        Tier.MEMBER_FUND: pools_by_risk(funds, risks),
        Tier.MEMBER_SUPPLEMENTARY: pools_by_risk(supplementary, risks),
    }
    capacity = {
        Tier.CLIENT_MARGIN: default.client_margin + _portfolio_gains(default, Account.CLIENT),
        Tier.HOUSE_MARGIN: default.house_margin + _portfolio_gains(default, Account.HOUSE),
        Tier.DEFAULTER_FUND: default.defaulter_fund,
        Tier.CCP_FIRST_TRANCHE: default.first_tranche,
        Tier.MEMBER_FUND: sum(funds.values()),
        Tier.MEMBER_SUPPLEMENTARY: sum(supplementary.values()),
        Tier.CCP_REMAINING_RESERVE: default.remaining_reserve,
        Tier.GAINS_HAIRCUT: sum(haircut_caps.values()),
    }

    ledger = Ledger({p.id: p.loss for p in portfolios})
    unspent = dict(capacity)

    def spend(tier: Tier, step: Step, payer: str, on: Weights) -> None:
        unspent[tier] = fill_portfolios(ledger, tier, step, payer, unspent[tier], on)

    # II. House margin backs clients' losses, and never the other way round (Art. 19(i)).
    spend(Tier.CLIENT_MARGIN, Step.OWN_MARGIN, DEFAULTER, on=client)
    spend(Tier.HOUSE_MARGIN, Step.OWN_MARGIN, DEFAULTER, on=house)
    spend(Tier.HOUSE_MARGIN, Step.HOUSE_MARGIN_FOR_CLIENTS, DEFAULTER, on=client)
    spend(Tier.DEFAULTER_FUND, Step.DEFAULTER_FUND, DEFAULTER, on=risks)
    # III
    spend(Tier.CCP_FIRST_TRANCHE, Step.FIRST_TRANCHE, CCP, on=risks)
    # IV and V. The classes keep their weights by fund for the supplementary contributions.
    for tier in (Tier.MEMBER_FUND, Tier.MEMBER_SUPPLEMENTARY):
        charge_pools(ledger, tier, first_pools[tier], classes, risks)
    # VI
    spend(Tier.CCP_REMAINING_RESERVE, Step.REMAINING_RESERVE, CCP, on=risks)
    # VII
    share_total_once(ledger, Tier.GAINS_HAIRCUT, Step.GAINS_HAIRCUT, gains, haircut_caps)

    return Allocation(
        rulebook=NAME,
        version=VERSION,
        lines=ledger.lines(),
        uncovered=from_fen(ledger.uncovered),
        total_loss=from_fen(ledger.total_loss),
        capacity={tier: from_fen(amount) for tier, amount in capacity.items()},
        classes=classes,
        first_pools=first_pools,
    )


def _portfolio_gains(default: Default, account: Account) -> Fen:
    return sum(-p.loss for p in default.portfolios if p.account is account and p.loss < 0)
