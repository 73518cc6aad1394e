"""Losses after auctions: SHCH Default Management Guidelines, Art. 19 and Annex 5-1."""

from dataclasses import replace

from rulebooks.fields import DEFAULTER, Field
from rulebooks.losses.allocation import Allocation
from rulebooks.losses.codes import Step, Tier
from rulebooks.losses.default import Account, read_first_tiers, read_tranches, risks_in
from rulebooks.losses.ledger import Ledger
from rulebooks.losses.rulebook import Record, Rulebook, only
from rulebooks.losses.shch_clients import CLIENT, CLIENTS, NamedClients
from rulebooks.losses.shch_mutual import AUCTION_FIELDS, CASE_INPUTS, MEMBER_INPUTS, MutualTiers
from rulebooks.losses.steps import fill_portfolios
from tables.problems import gettext_noop

NAME = "shch-auction"
# The Guidelines' edition, then a number that rises whenever some input would give other lines.
VERSION = "2024-12.1"

FIELDS = ("defaulter", "ccp", "gains_haircut", "members", "portfolios")
PORTFOLIO_FIELDS = ("id", "account", "loss", *AUCTION_FIELDS)


def allocate(case: Field) -> Allocation:
    case.allow_only("rulebook", CLIENTS, *FIELDS)
    mutual = MutualTiers(case, also=[CLIENT])
    losses, risks = mutual.losses, mutual.risks
    house, client = risks_in(Account.HOUSE, losses, risks), risks_in(Account.CLIENT, losses, risks)
    capacity = read_first_tiers(case, losses) | mutual.capacity(*read_tranches(case["ccp"]))
    ledger = Ledger(losses, capacity)

    returned = NamedClients(case).pay_own_losses(ledger, risks)
    # II. House margin backs clients' losses, and never the other way round (Art. 19(i)).
    fill_portfolios(ledger, Tier.CLIENT_MARGIN, Step.OWN_MARGIN, DEFAULTER, client)
    fill_portfolios(ledger, Tier.HOUSE_MARGIN, Step.OWN_MARGIN, DEFAULTER, house)
    fill_portfolios(ledger, Tier.HOUSE_MARGIN, Step.HOUSE_MARGIN_FOR_CLIENTS, DEFAULTER, client)
    fill_portfolios(ledger, Tier.DEFAULTER_FUND, Step.DEFAULTER_FUND, DEFAULTER, risks)
    return replace(mutual.finish(ledger, NAME, VERSION), returned=returned)


def arrange(case: Record) -> Record:
    portfolios = [only(each, *PORTFOLIO_FIELDS, CLIENT) for each in case["portfolios"]]
    return only(case, CLIENTS, *FIELDS) | {"portfolios": portfolios}


RULEBOOK = Rulebook(
    name=NAME,
    title=gettext_noop("SHCH: losses after auctions (Annex 5-1)"),
    allocate=allocate,
    arrange=arrange,
    recovery_order="shch",
    member_tiers=(Tier.MEMBER_FUND, Tier.MEMBER_SUPPLEMENTARY, Tier.GAINS_HAIRCUT),
    callable_tiers=(Tier.MEMBER_SUPPLEMENTARY,),
    case_inputs=CASE_INPUTS,
    member_inputs=MEMBER_INPUTS,
)
