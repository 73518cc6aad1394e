"""SwapClear and Listed Interest Rates: Rates Service DMP Annex, Rules 2.5 to 2.10."""

from collections.abc import Mapping, Set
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

NAME = "lch-rates"

FUNDED = (Tier.SWAP_FUND, Tier.LISTED_FUND)
UNFUNDED = (Tier.SWAP_UNFUNDED, Tier.LISTED_UNFUNDED)
JOINT, LISTED_ONLY = "joint", "listed_only"
CATEGORIES = ("irs", "inflation")

MARKET: Order = (
    ProRata(Tier.SWAP_FUND, Step.MARKET_SWAP_FUND),
    ProRata(Tier.LISTED_FUND, Step.MARKET_JOINT_FUND, JOINT),
    ProRata(Tier.LISTED_FUND, Step.MARKET_LISTED_ONLY_FUND, LISTED_ONLY),
    ProRata(Tier.SWAP_UNFUNDED, Step.MARKET_SWAP_UNFUNDED),
    ProRata(Tier.LISTED_UNFUNDED, Step.MARKET_JOINT_UNFUNDED, JOINT),
    ProRata(Tier.LISTED_UNFUNDED, Step.MARKET_LISTED_ONLY_UNFUNDED, LISTED_ONLY),
)
AUCTION: Order = (
    Pool(
        Tier.SWAP_FUND,
        by_class(
            Step.AUCTION_FUND_NON_BIDDER,
            Step.AUCTION_FUND_SHORT_BIDDER,
            Step.AUCTION_FUND_BEST_BIDDER,
        ),
    ),
    ProRata(Tier.SWAP_FUND, Step.AUCTION_SWAP_FUND),
    ProRata(Tier.LISTED_FUND, Step.AUCTION_JOINT_FUND, JOINT),
    ProRata(Tier.LISTED_FUND, Step.AUCTION_LISTED_ONLY_FUND, LISTED_ONLY),
    Pool(
        Tier.SWAP_UNFUNDED,
        by_class(
            Step.AUCTION_UNFUNDED_NON_BIDDER,
            Step.AUCTION_UNFUNDED_SHORT_BIDDER,
            Step.AUCTION_UNFUNDED_BEST_BIDDER,
        ),
    ),
    ProRata(Tier.SWAP_UNFUNDED, Step.AUCTION_SWAP_UNFUNDED),
    ProRata(Tier.LISTED_UNFUNDED, Step.AUCTION_JOINT_UNFUNDED, JOINT),
    ProRata(Tier.LISTED_UNFUNDED, Step.AUCTION_LISTED_ONLY_UNFUNDED, LISTED_ONLY),
)
BASIS: Order = (
    Pool(
        Tier.SWAP_FUND,
        by_class(
            Step.BASIS_FUND_NON_BIDDER, Step.BASIS_FUND_SHORT_BIDDER, Step.BASIS_FUND_BEST_BIDDER
        ),
    ),
    ProRata(Tier.SWAP_FUND, Step.BASIS_SWAP_FUND),
    ProRata(Tier.LISTED_FUND, Step.BASIS_JOINT_FUND, JOINT),
    ProRata(Tier.LISTED_FUND, Step.BASIS_LISTED_ONLY_FUND, LISTED_ONLY),
    Pool(
        Tier.SWAP_UNFUNDED,
        by_class(
            Step.BASIS_UNFUNDED_NON_BIDDER,
            Step.BASIS_UNFUNDED_SHORT_BIDDER,
            Step.BASIS_UNFUNDED_BEST_BIDDER,
        ),
    ),
    ProRata(Tier.SWAP_UNFUNDED, Step.BASIS_SWAP_UNFUNDED),
    ProRata(Tier.LISTED_UNFUNDED, Step.BASIS_JOINT_UNFUNDED, JOINT),
    ProRata(Tier.LISTED_UNFUNDED, Step.BASIS_LISTED_ONLY_UNFUNDED, LISTED_ONLY),
)
EXCHANGE: Order = (
    ProRata(Tier.LISTED_FUND, Step.EXCHANGE_LISTED_FUND),
    ProRata(Tier.SWAP_FUND, Step.EXCHANGE_SWAP_FUND),
    ProRata(Tier.LISTED_UNFUNDED, Step.EXCHANGE_LISTED_UNFUNDED),
    ProRata(Tier.SWAP_UNFUNDED, Step.EXCHANGE_SWAP_UNFUNDED),
)
JOINT_EXCHANGE: Order = (
    ProRata(Tier.LISTED_FUND, Step.JOINT_EXCHANGE_JOINT_FUND, JOINT),
    ProRata(Tier.LISTED_FUND, Step.JOINT_EXCHANGE_LISTED_ONLY_FUND, LISTED_ONLY),
    ProRata(Tier.SWAP_FUND, Step.JOINT_EXCHANGE_SWAP_FUND),
    ProRata(Tier.LISTED_UNFUNDED, Step.JOINT_EXCHANGE_JOINT_UNFUNDED, JOINT),
    ProRata(Tier.LISTED_UNFUNDED, Step.JOINT_EXCHANGE_LISTED_ONLY_UNFUNDED, LISTED_ONLY),
    ProRata(Tier.SWAP_UNFUNDED, Step.JOINT_EXCHANGE_SWAP_UNFUNDED),
)
GAINS = (
    Refund(Step.RATES_GAIN_MARKET_UNFUNDED, UNFUNDED, for_auctions=False),
    Refund(Step.RATES_GAIN_AUCTION_UNFUNDED, (Tier.SWAP_UNFUNDED,), for_auctions=True),
    Refund(Step.RATES_GAIN_MARKET_FUND, FUNDED, for_auctions=False),
    Refund(Step.RATES_GAIN_AUCTION_FUND, (Tier.SWAP_FUND,), for_auctions=True),
)


def allocate(case: Field) -> Allocation:
    service.check_fields(case, "events")
    first_tiers = read_first_tiers(case, (), "joint")
    case["defaulter"].get("joint", False).boolean()
    members = read_members(case, *FUNDED, *UNFUNDED, "risks", *distribution.MEMBER_FIELDS)
    contributions = {tier: balances(members, tier) for tier in FUNDED} | {
        tier: callable_amounts(case, members, tier) for tier in UNFUNDED
    }
    swap, listed = (contributions[tier] for tier in FUNDED)
    joint = {member for member in members if swap[member] and listed[member]}
    ratios = PoolRatios(members, CATEGORIES)
    events = [_read_event(each, case, members, joint, ratios) for each in case["events"].records()]
    funds = {member: swap[member] + listed[member] for member in members}
    period = distribution.Period(case, members, funds, distribution.TRIGGER_FLOOR)

    groups = {JOINT: joint, LISTED_ONLY: members.keys() - joint}
    waterfall = Waterfall(events, first_tiers, contributions, groups)
    losses = [event.loss for event in events]
    days = period.distribute(waterfall.ledger, losses, Tier.GAINS_HAIRCUT, Step.RATES_HAIRCUT)
    return replace(waterfall.close(NAME), distribution=days)


def _read_event(
    event: Field, case: Field, members: Mapping[str, Field], joint: Set[str], ratios: PoolRatios
) -> Event:
    loss = read_loss(event)
    match event["type"].choice(("market", "auction", "basis", "exchange")):
        case "market":
            event.allow_only(*EVENT_FIELDS)
            return Event(loss, MARKET, GAINS)
        case "auction":
            event.allow_only(*AUCTION_FIELDS, "category")
            category = event.get("category", "irs").choice(CATEGORIES)
            auction = read_auction(event, members)
            return Event(loss, AUCTION, GAINS, auction, ratios.of(event, category))
        case "basis":
            event.allow_only(*AUCTION_FIELDS)
            of_joint = {key: each for key, each in ratios.of(event, "irs").items() if key in joint}
            return Event(loss, BASIS, GAINS, read_auction(event, members), of_joint)
        case _:
            event.allow_only(*EVENT_FIELDS)
            order = JOINT_EXCHANGE if case["defaulter"]["joint"].boolean() else EXCHANGE
            # Rule 2.10 gives back the gains of auction and basis portfolios only.
            return Event(loss, order, refunds=())


def arrange(case: Record) -> Record:
    def terms(portfolio: Record) -> Record:
        if portfolio["basis"]:
            return {"type": "basis", **only(portfolio, "currency")}
        return {"type": "auction", **only(portfolio, "currency", "category")}

    # Listed contracts are closed out on their exchange at once, before any auction.
    closed_out = [
        {"id": f"(exchange, {account})", "type": "exchange", "account": account, "loss": case[key]}
        for account in ("house", "client")
        if (key := f"{account}_exchange_loss") in case
    ]
    others = ("listed_fund", "listed_unfunded", "risks")
    return service.arrange_case(case) | {
        "defaulter": {**case["defaulter"], "joint": case["joint"]},
        "members": [
            service.arrange_member(member, "swap_fund", "swap_unfunded", *others)
            for member in case["members"]
        ],
        "events": [*closed_out, *events_of(case, terms)],
    }


RULEBOOK = Rulebook(
    name=NAME,
    title=gettext_noop("LCH: Rates Service"),
    allocate=allocate,
    arrange=arrange,
    recovery_order="lch",
    member_tiers=(*FUNDED, *UNFUNDED, Tier.GAINS_HAIRCUT),
    callable_tiers=UNFUNDED,
    case_inputs=(
        Input(
            "joint",
            Kind.BOOLEAN,
            gettext_noop("The defaulter cleared both swaps and listed rates"),
            default=False,
        ),
        Input("house_exchange_loss", Kind.AMOUNT, gettext_noop("Exchange losses, house account")),
        Input("client_exchange_loss", Kind.AMOUNT, gettext_noop("Exchange losses, client account")),
        *service.CASE_INPUTS,
    ),
    member_inputs=(
        Input("listed_fund", Kind.AMOUNT, gettext_noop("Listed rates contribution, funded")),
        Input("listed_unfunded", Kind.AMOUNT, gettext_noop("Listed rates contribution, unfunded")),
        Input(
            "risks",
            Kind.NAMED_AMOUNTS,
            gettext_noop("Risk by currency and category, as CNY:irs=60; USD:inflation=40"),
        ),
        *distribution.MEMBER_INPUTS,
    ),
    portfolio_inputs=(
        Input("currency", Kind.TEXT, gettext_noop("Currency"), default="CNY"),
        Input("category", Kind.CHOICE, gettext_noop("Contract category"), CATEGORIES, "irs"),
        Input("basis", Kind.BOOLEAN, gettext_noop("Basis portfolio"), default=False),
    ),
)
