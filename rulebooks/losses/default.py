"""The facts of a default that several rulebooks have in common, and how a file gives them."""

from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from rulebooks.fields import Field
from rulebooks.losses.codes import Tier
from rulebooks.money import Fen


class Account(StrEnum):
    HOUSE = "house"
    CLIENT = "client"


MARGIN_OF = {Account.CLIENT: Tier.CLIENT_MARGIN, Account.HOUSE: Tier.HOUSE_MARGIN}


@dataclass(frozen=True)
class Auction:
    """A portfolio's deciding round. It has no winning price if the contracts were terminated."""

    winning_price: Decimal | None
    bids: Mapping[str, Decimal]


@dataclass(frozen=True)
class Loss:
    """What a portfolio or an event cost. A negative amount is a gain."""

    id: str
    account: Account
    amount: Fen


def read_loss(record: Field) -> Loss:
    return Loss(
        record["id"].identifier(), record["account"].choice(Account), record["loss"].amount()
    )


def read_members(case: Field, *names: str) -> dict[str, Field]:
    """Each member's record by its id. `names` are the other fields that it may have."""
    members = {}
    for member in case["members"].records():
        member.allow_only("id", *names)
        members[member["id"].member_id()] = member
    return members


def read_portfolios(case: Field, *names: str) -> dict[Loss, Field]:
    portfolios = {}
    for portfolio in case["portfolios"].records():
        portfolio.allow_only("id", "account", "loss", *names)
        portfolios[read_loss(portfolio)] = portfolio
    return portfolios


def balances(members: Mapping[str, Field], name: str, *, required: bool = False) -> dict[str, Fen]:
    return {
        key: (member[name] if required else member.get(name, 0)).balance()
        for key, member in members.items()
    }


def by_member(entries: Field, members: Container[str], role: str) -> dict[str, Field]:
    found = entries.entries()
    for key, entry in found.items():
        if key not in members:
            entry.refuse(f"unknown {role}: no member has this id")
    return found


def read_auction(record: Field, members: Container[str]) -> Auction:
    winning_price, bids = record["winning_price"], by_member(record["bids"], members, "bidder")
    return Auction(
        winning_price=None if winning_price.value is None else winning_price.decimal(),
        bids={bidder: bid.decimal() for bidder, bid in bids.items()},
    )


def read_margins(defaulter: Field, losses: Iterable[Loss]) -> dict[Tier, Fen]:
    """Each account's margin, with the gains among `losses` that it made."""
    margins = {
        Tier.CLIENT_MARGIN: defaulter.get("client_margin", 0).balance(),
        Tier.HOUSE_MARGIN: defaulter["house_margin"].balance(),
    }
    for loss in losses:
        margins[MARGIN_OF[loss.account]] += max(-loss.amount, 0)
    return margins


def read_first_tiers(case: Field, losses: Iterable[Loss], *also: str) -> dict[Tier, Fen]:
    """What is used before any member's money. `also` are further fields of the defaulter."""
    defaulter, ccp = case["defaulter"], case["ccp"]
    defaulter.allow_only("house_margin", "client_margin", "default_fund", *also)
    return read_margins(defaulter, losses) | {
        Tier.DEFAULTER_FUND: defaulter["default_fund"].balance(),
        Tier.CCP_FIRST_TRANCHE: read_tranches(ccp)[0],
    }


def read_tranches(ccp: Field, *also: str) -> tuple[Fen, Fen]:
    """The CCP's first tranche and its remaining reserve."""
    ccp.allow_only("first_tranche", "remaining_reserve", *also)
    return ccp["first_tranche"].balance(), ccp.get("remaining_reserve", 0).balance()


def total_of(losses: Iterable[Loss], account: Account) -> Fen:
    return sum(max(loss.amount, 0) for loss in losses if loss.account is account)


def risks_in(account: Account, losses: Iterable[Loss], risks: Mapping[str, int]) -> dict[str, int]:
    return {loss.id: risks[loss.id] for loss in losses if loss.account is account}
