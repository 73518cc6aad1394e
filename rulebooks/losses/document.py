"""The `losses` file of docs/calculate.md."""

from collections.abc import Callable, Mapping, Set
from typing import Any

from rulebooks.fields import Field
from rulebooks.losses import shch_auction
from rulebooks.losses.allocation import Allocation
from rulebooks.losses.default import Account, Auction, Default, Member, Portfolio

RULEBOOKS: Mapping[str, Callable[[Field], Allocation]] = {
    shch_auction.NAME: lambda case: shch_auction.allocate(_read_default(case)),
}


def allocate_document(document: Mapping[str, Any]) -> Allocation:
    case = Field(document)
    return RULEBOOKS[case["rulebook"].choice(RULEBOOKS)](case)


def _read_default(case: Field) -> Default:
    case.allow_only("rulebook", "defaulter", "ccp", "gains_haircut", "members", "portfolios")
    defaulter, ccp = case["defaulter"], case["ccp"]
    defaulter.allow_only("house_margin", "client_margin", "default_fund")
    ccp.allow_only("first_tranche", "remaining_reserve")
    members = tuple(_read_member(member) for member in case["members"].records())
    member_ids = {member.id for member in members}
    return Default(
        house_margin=defaulter["house_margin"].balance(),
        client_margin=defaulter.get("client_margin", 0).balance(),
        defaulter_fund=defaulter["default_fund"].balance(),
        first_tranche=ccp["first_tranche"].balance(),
        remaining_reserve=ccp.get("remaining_reserve", 0).balance(),
        gains_haircut=case.get("gains_haircut", False).boolean(),
        members=members,
        portfolios=tuple(_read_portfolio(p, member_ids) for p in case["portfolios"].records()),
    )


def _read_member(member: Field) -> Member:
    member.allow_only("id", "fund", "supplementary", "gains")
    return Member(
        id=member["id"].member_id(),
        fund=member["fund"].balance(),
        supplementary=member.get("supplementary", 0).balance(),
        gains=tuple(gain.amount() for gain in member.get("gains", []).elements()),
    )


def _read_portfolio(portfolio: Field, member_ids: Set[str]) -> Portfolio:
    portfolio.allow_only("id", "account", "risk", "loss", "winning_price", "bids")
    return Portfolio(
        id=portfolio["id"].identifier(),
        account=portfolio["account"].choice(Account),
        risk=portfolio["risk"].positive_decimal(),
        loss=portfolio["loss"].amount(),
        auction=_read_auction(portfolio, member_ids),
    )


def _read_auction(portfolio: Field, member_ids: Set[str]) -> Auction:
    winning_price, bids = portfolio["winning_price"], portfolio["bids"].entries()
    for bidder, bid in bids.items():
        if bidder not in member_ids:
            bid.refuse("unknown bidder: no member has this id")
    return Auction(
        winning_price=None if winning_price.value is None else winning_price.decimal(),
        bids={bidder: bid.decimal() for bidder, bid in bids.items()},
    )
