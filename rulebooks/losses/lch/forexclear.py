"""ForexClear: ForexClear DMP Annex, Rules 2.4 to 2.7."""

from collections.abc import Mapping
from dataclasses import replace

from rulebooks.fields import Field
from rulebooks.losses.allocation import Allocation
from rulebooks.losses.codes import Step, Tier, by_class
from rulebooks.losses.default import (
    balances,
    read_auction,
    read_first_tiers,
    read_loss,
    read_members,
)
from rulebooks.losses.inputs import Input, Kind
from rulebooks.losses.lch import distribution, service
from rulebooks.losses.lch.events import AUCTION_FIELDS, EVENT_FIELDS, PoolRatios, events_of
from rulebooks.losses.lch.unfunded import callable_amounts
from rulebooks.losses.lch.waterfall import Event, Order, Pool, ProRata, Refund, Waterfall
from rulebooks.losses.rulebook import Record, Rulebook, only
from tables.problems import gettext_noop

NAME = "lch-forexclear"

FUND, UNFUNDED = Tier.MEMBER_FUND, Tier.MEMBER_UNFUNDED
CATEGORIES = ("ndf", "non-ndf")
CLEARS = ("ndf", "options", "both")
# Each group of members, by what they clear.
GROUPS = {
    "ndf": {"ndf", "both"},
    "option_only": {"options"},
    "option": {"options", "both"},
    "ndf_only": {"ndf"},
}

FUND_POOL = Pool(
    FUND,
    by_class(Step.FOREX_FUND_NON_BIDDER, Step.FOREX_FUND_SHORT_BIDDER, Step.FOREX_FUND_BEST_BIDDER),
)
UNFUNDED_POOL = Pool(
    UNFUNDED,
    by_class(
        Step.FOREX_UNFUNDED_NON_BIDDER,
        Step.FOREX_UNFUNDED_SHORT_BIDDER,
        Step.FOREX_UNFUNDED_BEST_BIDDER,
    ),
)
MARKET: Order = (
    ProRata(FUND, Step.FOREX_MARKET_FUND),
    ProRata(UNFUNDED, Step.FOREX_MARKET_UNFUNDED),
)
AUCTIONS: Mapping[str, Order] = {
    "ndf": (
        FUND_POOL,
        ProRata(FUND, Step.FOREX_NDF_FUND, "ndf"),
        ProRata(FUND, Step.FOREX_OPTION_ONLY_FUND, "option_only"),
        UNFUNDED_POOL,
        ProRata(UNFUNDED, Step.FOREX_NDF_UNFUNDED, "ndf"),
        ProRata(UNFUNDED, Step.FOREX_OPTION_ONLY_UNFUNDED, "option_only"),
    ),
    "non-ndf": (
        FUND_POOL,
        ProRata(FUND, Step.FOREX_OPTION_FUND, "option"),
        ProRata(FUND, Step.FOREX_NDF_ONLY_FUND, "ndf_only"),
        UNFUNDED_POOL,
        ProRata(UNFUNDED, Step.FOREX_OPTION_UNFUNDED, "option"),
        ProRata(UNFUNDED, Step.FOREX_NDF_ONLY_UNFUNDED, "ndf_only"),
    ),
}
GAINS = (
    Refund(Step.FOREX_GAIN_MARKET_UNFUNDED, (UNFUNDED,), for_auctions=False),
    Refund(Step.FOREX_GAIN_AUCTION_UNFUNDED, (UNFUNDED,), for_auctions=True),
    Refund(Step.FOREX_GAIN_MARKET_FUND, (FUND,), for_auctions=False),
    Refund(Step.FOREX_GAIN_AUCTION_FUND, (FUND,), for_auctions=True),
)


def allocate(case: Field) -> Allocation:
    service.check_fields(case, "events")
    members = read_members(case, "fund", "unfunded", "clears", "risks", *distribution.MEMBER_FIELDS)
    funds = balances(members, "fund", required=True)
    contributions = {FUND: funds, UNFUNDED: callable_amounts(case, members, "unfunded", funds)}
    clears = {key: member["clears"].choice(CLEARS) for key, member in members.items()}
    groups = {name: [key for key in clears if clears[key] in of] for name, of in GROUPS.items()}
    ratios = PoolRatios(members, CATEGORIES)
    events = [_read_event(event, members, ratios) for event in case["events"].records()]
    period = distribution.Period(case, members, funds, distribution.TRIGGER_FLOOR)

    waterfall = Waterfall(events, read_first_tiers(case, ()), contributions, groups)
    losses = [event.loss for event in events]
    days = period.distribute(waterfall.ledger, losses, Tier.GAINS_HAIRCUT, Step.FOREX_HAIRCUT)
    return replace(waterfall.close(NAME), distribution=days)


def _read_event(event: Field, members: Mapping[str, Field], ratios: PoolRatios) -> Event:
    loss = read_loss(event)
    if event["type"].choice(("market", "auction")) == "market":
        event.allow_only(*EVENT_FIELDS)
        return Event(loss, MARKET, GAINS)
    event.allow_only(*AUCTION_FIELDS, "category")
    category, auction = event["category"].choice(CATEGORIES), read_auction(event, members)
    return Event(loss, AUCTIONS[category], GAINS, auction, ratios.of(event, category))


def arrange(case: Record) -> Record:
    return service.arrange_case(case) | {
        "members": [
            service.arrange_member(member, "fund", "unfunded", "clears", "risks")
            for member in case["members"]
        ],
        "events": events_of(case, lambda p: {"type": "auction", **only(p, "currency", "category")}),
    }


RULEBOOK = Rulebook(
    name=NAME,
    title=gettext_noop("LCH: ForexClear"),
    allocate=allocate,
    arrange=arrange,
    recovery_order="lch",
    member_tiers=(FUND, UNFUNDED, Tier.GAINS_HAIRCUT),
    callable_tiers=(UNFUNDED,),
    case_inputs=service.CASE_INPUTS,
    member_inputs=(
        Input("clears", Kind.CHOICE, gettext_noop("Contracts that it may clear"), CLEARS, "both"),
        Input(
            "risks",
            Kind.NAMED_AMOUNTS,
            gettext_noop("Risk by currency pair and category, as USD/CNY:ndf=60"),
        ),
        *distribution.MEMBER_INPUTS,
    ),
    portfolio_inputs=(
        Input("currency", Kind.TEXT, gettext_noop("Currency pair"), default="USD/CNY"),
        Input("category", Kind.CHOICE, gettext_noop("Contract category"), CATEGORIES, "ndf"),
    ),
)
