from collections import Counter
from decimal import Decimal

from hypothesis import given, settings

from rulebooks.losses import Tier, allocate_document
from rulebooks.pools import incentive_pools
from tests.rulebooks import naive_reference
from tests.rulebooks.generated_defaults import defaults, repeatable

CONTRIBUTIONS = {Tier.MEMBER_FUND: "fund", Tier.MEMBER_SUPPLEMENTARY: "supplementary"}


def paid(allocation, **where):
    return sum(
        line.amount
        for line in allocation.lines
        if all(getattr(line, name) == value for name, value in where.items())
    )


@settings(repeatable, max_examples=400)
@given(defaults())
def test_every_line_agrees_with_the_naive_reference(document):
    allocation = allocate_document(document)
    lines = Counter()
    for line in allocation.lines:
        key = line.tier, line.payer, line.portfolio, line.step.bidder_class, line.step.from_surplus
        assert key not in lines
        lines[key] = line.amount * 100
    assert (lines, allocation.uncovered * 100) == naive_reference.allocate(document)


@repeatable
@given(defaults())
def test_nobody_pays_past_a_cap(document):
    allocation = allocate_document(document)
    for tier, capacity in allocation.capacity.items():
        assert paid(allocation, tier=tier) <= capacity
    for member in document["members"]:
        for tier, field in CONTRIBUTIONS.items():
            assert paid(allocation, tier=tier, payer=member["id"]) <= Decimal(member[field])
        gains = sum(max(Decimal(gain), 0) for gain in member["gains"])
        haircut = paid(allocation, tier=Tier.GAINS_HAIRCUT, payer=member["id"])
        assert haircut <= min(gains, 2 * Decimal(member["fund"]))
    for portfolio in document["portfolios"]:
        if portfolio["account"] == "house":
            assert paid(allocation, tier=Tier.CLIENT_MARGIN, portfolio=portfolio["id"]) == 0


@repeatable
@given(defaults())
def test_no_tier_is_touched_while_an_earlier_one_could_pay(document):
    allocation = allocate_document(document)
    # Without a fund a member has no weight in two classes, so its money may be out of reach.
    weightless = [member for member in document["members"] if not Decimal(member["fund"])]
    out_of_reach = sum(Decimal(member["supplementary"]) for member in weightless)
    for portfolio in document["portfolios"]:
        still_open = Decimal(portfolio["loss"])
        for tier, capacity in list(allocation.capacity.items())[:-1]:
            still_open -= paid(allocation, tier=tier, portfolio=portfolio["id"])
            barred = tier == Tier.CLIENT_MARGIN and portfolio["account"] == "house"
            if still_open > 0 and not barred:
                unspent = capacity - paid(allocation, tier=tier)
                assert unspent <= (out_of_reach if tier == Tier.MEMBER_SUPPLEMENTARY else 0)


@repeatable
@given(defaults())
def test_a_standing_has_the_pools_shown_before_the_auction(document):
    allocation = allocate_document(document)
    risks = {p["id"]: Decimal(p["risk"]) for p in document["portfolios"]}
    for member in document["members"]:
        standings = {key: allocation.standing(member["id"], key) for key in risks}
        for field in CONTRIBUTIONS.values():
            pools = {key: getattr(standings[key], f"{field}_pool") for key in risks}
            assert pools == incentive_pools(Decimal(member[field]), risks)
            assert sum(pools.values()) == Decimal(member[field])


@repeatable
@given(defaults())
def test_a_standing_explains_its_lines(document):
    allocation = allocate_document(document)
    for line in allocation.lines:
        assert (line.step.bidder_class is not None) == (line.tier in CONTRIBUTIONS)
        if line.tier in CONTRIBUTIONS:
            standing = allocation.standing(line.payer, line.portfolio)
            pool = getattr(standing, f"{CONTRIBUTIONS[line.tier]}_pool")
            assert line.step.bidder_class == standing.bidder_class
            assert line.step.from_surplus or line.amount <= pool
