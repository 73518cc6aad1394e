"""The default of the linked CCP in Swap Connect: SHCH Default Management Guidelines, Art. 44."""

from dataclasses import replace

from rulebooks.fields import CCP, DEFAULTER, Field
from rulebooks.losses import shch_auction
from rulebooks.losses.allocation import Allocation
from rulebooks.losses.codes import Step, Tier
from rulebooks.losses.default import balances, read_tranches
from rulebooks.losses.inputs import Input, Kind
from rulebooks.losses.ledger import Ledger
from rulebooks.losses.rulebook import Record, only
from rulebooks.losses.shch_mutual import CASE_INPUTS, MEMBER_INPUTS, MutualTiers
from rulebooks.losses.steps import fill_portfolios, fill_portfolios_jointly
from rulebooks.money import from_fen
from tables.problems import gettext_noop

NAME = "shch-swap-connect"
VERSION = "2024-12.1"

MARGIN = "inter_ccp_margin"


def allocate(case: Field) -> Allocation:
    case.allow_only("rulebook", *shch_auction.FIELDS)
    case["defaulter"].allow_only(MARGIN)
    mutual = MutualTiers(case, MARGIN)
    onshore, risks = balances(mutual.members, MARGIN), mutual.risks
    gains = sum(max(-loss.amount, 0) for loss in mutual.losses)
    capacity = {
        Tier.DEFAULTER_INTER_CCP_MARGIN: case["defaulter"][MARGIN].balance() + gains,
        Tier.CCP_INTER_CCP_MARGIN: case["ccp"].get(MARGIN, 0).balance(),
        Tier.MEMBER_INTER_CCP_MARGIN: sum(onshore.values()),
    } | mutual.capacity(*read_tranches(case["ccp"], MARGIN))
    ledger = Ledger(mutual.losses, capacity)

    fill_portfolios(
        ledger, Tier.DEFAULTER_INTER_CCP_MARGIN, Step.CONNECT_DEFAULTER, DEFAULTER, risks
    )
    fill_portfolios(ledger, Tier.CCP_INTER_CCP_MARGIN, Step.CONNECT_CCP, CCP, risks)
    fill_portfolios_jointly(
        ledger, Tier.MEMBER_INTER_CCP_MARGIN, Step.CONNECT_MEMBERS, onshore, onshore, risks
    )
    return mutual.finish(ledger, NAME, VERSION)


def arrange(case: Record) -> Record:
    """Whatever the case holds of the linked CCP's is the first layer."""
    held = sum(each.balance() for each in Field(case)["defaulter"].entries().values())
    return {
        **only(case, *shch_auction.FIELDS),
        "portfolios": [only(each, *shch_auction.PORTFOLIO_FIELDS) for each in case["portfolios"]],
        "defaulter": {MARGIN: str(from_fen(held))},
        "ccp": {**case["ccp"], MARGIN: case.get(MARGIN, "0.00")},
    }


RULEBOOK = replace(
    shch_auction.RULEBOOK,
    name=NAME,
    title=gettext_noop("SHCH: default of the linked CCP in Swap Connect (Art. 44)"),
    allocate=allocate,
    arrange=arrange,
    member_tiers=(Tier.MEMBER_INTER_CCP_MARGIN, *shch_auction.RULEBOOK.member_tiers),
    case_inputs=(
        Input(MARGIN, Kind.AMOUNT, gettext_noop("Inter-CCP margin paid by the CCP")),
        *CASE_INPUTS,
    ),
    member_inputs=(
        Input(MARGIN, Kind.AMOUNT, gettext_noop("Inter-CCP margin paid by the member")),
        *MEMBER_INPUTS,
    ),
)
