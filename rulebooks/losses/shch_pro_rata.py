"""Losses with no auction: SHCH Default Management Guidelines, Art. 19 and Annex 5-2."""

from dataclasses import replace

from rulebooks.fields import CCP, DEFAULTER, Field
from rulebooks.losses.allocation import Allocation
from rulebooks.losses.codes import Step, Tier
from rulebooks.losses.default import (
    Account,
    balances,
    read_first_tiers,
    read_members,
    read_portfolios,
    read_tranches,
    total_of,
)
from rulebooks.losses.ledger import Ledger
from rulebooks.losses.rulebook import Record, Rulebook, only
from rulebooks.losses.shch_auction import FIELDS
from rulebooks.losses.shch_clients import CLIENT, CLIENTS, NamedClients
from rulebooks.losses.shch_mutual import AUCTION_FIELDS, MEMBER_FIELDS
from rulebooks.losses.steps import fill_total, pay
from tables.problems import gettext_noop

NAME = "shch-pro-rata"
VERSION = "2024-12.1"


def allocate(case: Field) -> Allocation:
    # A `shch-auction` file is taken as it is, so that one case can be put through both.
    case.allow_only("rulebook", CLIENTS, *FIELDS)
    members = read_members(case, *MEMBER_FIELDS)
    losses = read_portfolios(case, CLIENT, *AUCTION_FIELDS)
    funds = balances(members, "fund", required=True)
    supplementary = balances(members, "supplementary")
    capacity = read_first_tiers(case, losses) | {
        Tier.MEMBER_FUND: sum(funds.values()),
        Tier.MEMBER_SUPPLEMENTARY: sum(supplementary.values()),
        Tier.CCP_REMAINING_RESERVE: read_tranches(case["ccp"])[1],
    }
    ledger = Ledger(losses, capacity)
    returned = NamedClients(case).pay_own_losses(ledger)
    house = total_of(losses, Account.HOUSE)
    client = ledger.uncovered - house

    client -= pay(ledger, Tier.CLIENT_MARGIN, Step.TOTAL_OWN_MARGIN, DEFAULTER, at_most=client)
    pay(ledger, Tier.HOUSE_MARGIN, Step.TOTAL_OWN_MARGIN, DEFAULTER, at_most=house)
    pay(ledger, Tier.HOUSE_MARGIN, Step.TOTAL_HOUSE_MARGIN_FOR_CLIENTS, DEFAULTER, at_most=client)
    pay(ledger, Tier.DEFAULTER_FUND, Step.TOTAL_DEFAULTER_FUND, DEFAULTER)
    pay(ledger, Tier.CCP_FIRST_TRANCHE, Step.TOTAL_FIRST_TRANCHE, CCP)
    fill_total(ledger, Tier.MEMBER_FUND, Step.TOTAL_FUND, funds, caps=funds)
    fill_total(ledger, Tier.MEMBER_SUPPLEMENTARY, Step.TOTAL_SUPPLEMENTARY, funds, supplementary)
    pay(ledger, Tier.CCP_REMAINING_RESERVE, Step.TOTAL_REMAINING_RESERVE, CCP)
    return replace(ledger.close(NAME, VERSION), returned=returned)


def arrange(case: Record) -> Record:
    portfolios = [only(each, "id", "account", "loss", CLIENT) for each in case["portfolios"]]
    return only(case, "defaulter", "ccp", "members", CLIENTS) | {"portfolios": portfolios}


RULEBOOK = Rulebook(
    name=NAME,
    title=gettext_noop("SHCH: losses shared pro rata (Annex 5-2)"),
    allocate=allocate,
    arrange=arrange,
    recovery_order="shch",
    member_tiers=(Tier.MEMBER_FUND, Tier.MEMBER_SUPPLEMENTARY),
    callable_tiers=(Tier.MEMBER_SUPPLEMENTARY,),
)
