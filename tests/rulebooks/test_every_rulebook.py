"""What must hold under any rulebook, on random cases as the site would hand them over."""

from collections import Counter
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rulebooks.calculate import losses
from rulebooks.losses import RULEBOOKS, Tier, allocate_document
from rulebooks.recoveries import DEFAULTERS_TIERS, recover_document
from tests.rulebooks.generated_defaults import defaults, repeatable, shuffled

# Where a member's record has the most that it can pay in a tier, if not under the tier's name.
CAPS = {
    Tier.MEMBER_FUND: "fund",
    Tier.MEMBER_SUPPLEMENTARY: "supplementary",
    Tier.MEMBER_UNFUNDED: "unfunded",
    Tier.MEMBER_INTER_CCP_MARGIN: "inter_ccp_margin",
}
DAILY = (Tier.GAINS_HAIRCUT, Tier.LOSS_DISTRIBUTION)


@st.composite
def documents(draw, rulebook):
    base, chance = draw(defaults()), draw(st.randoms(use_true_random=True))
    sizes = ["0", *(member["fund"] for member in base["members"]), base["ccp"]["first_tranche"]]
    category = {each.key: each.choices for each in rulebook.portfolio_inputs}.get("category", "-")

    def amount():
        return chance.choice(sizes)

    def days():
        return [chance.choice(["", "", "-"]) + amount() for _ in range(2)]

    case = {
        "joint": chance.random() < 0.5,
        "reserve_approved": chance.random() < 0.5,
        "house_exchange_loss": amount(),
        "inter_ccp_margin": amount(),
        "membership_fee": amount(),
        "daily_costs": [chance.choice(base["portfolios"])["loss"] for _ in range(2)],
    }
    members, portfolios = {}, {}
    for member in base["members"]:
        member["gains"] = dict(zip("hc", member["gains"], strict=False))
        members[member["id"]] = {
            "listed_fund": amount(),
            "listed_unfunded": amount(),
            "inter_ccp_margin": amount(),
            "earlier_haircuts": amount(),
            "clears": chance.choice(["ndf", "options", "both"]),
            "risks": {f"{key}:{chance.choice(category)}": chance.randint(1, 7) for key in "XY"},
            "house": days(),
            "client": days(),
        }
    for portfolio in base["portfolios"]:
        portfolio["market_loss"] = days()[0]
        portfolios[portfolio["id"]] = {
            "currency": chance.choice("XYZ"),
            "category": chance.choice(category),
            "basis": chance.random() < 0.3,
        }
    return rulebook.document(base, case, members, portfolios)


def losses_of(document):
    return document.get("events") or document["portfolios"]


def check_conservation(document, allocation):
    amounts = {each["id"]: max(Decimal(each["loss"]), 0) for each in losses_of(document)}
    paid = Counter()
    for line in allocation.lines:
        assert line.amount > 0
        paid[line.portfolio] += line.amount
    assert allocation.uncovered >= 0
    assert paid.total() + allocation.uncovered == sum(amounts.values()) == allocation.total_loss
    assert all(paid[key] <= amount for key, amount in amounts.items())


def check_caps(document, allocation):
    members = {member["id"]: member for member in document.get("members", [])}
    house = {each["id"] for each in losses_of(document) if each["account"] == "house"}
    by_tier, by_member = Counter(), Counter()
    for line in allocation.lines:
        by_tier[line.tier] += line.amount
        if line.payer in members and line.tier not in DAILY:
            by_member[line.tier, line.payer] += line.amount
        assert line.tier != Tier.CLIENT_MARGIN or line.portfolio not in house
        if line.step.bidder_class:
            standing = allocation.standing(line.payer, line.portfolio)
            assert standing.bidder_class == line.step.bidder_class
    assert all(amount <= allocation.capacity[tier] for tier, amount in by_tier.items())
    for (tier, member), amount in by_member.items():
        assert amount <= Decimal(members[member][CAPS.get(tier, tier)])
        assert tier != Tier.MEMBER_UNFUNDED or amount <= Decimal(members[member]["fund"])


def check_order_of_tiers(document):
    """A gain under LCH refills tiers that were empty, so the order is judged without gains."""
    if "events" in document:
        events = [each | {"loss": each["loss"].lstrip("-")} for each in document["events"]]
        document = document | {"events": events}
    allocation = allocate_document(document)
    unspent = dict(allocation.capacity)
    for line in allocation.lines:
        unspent[line.tier] -= line.amount
    # Whether swap or listed contributions come first depends on the event.
    ranks = {tier: place for place, tier in enumerate(unspent)}
    if Tier.SWAP_FUND in ranks:
        ranks[Tier.LISTED_FUND] = ranks[Tier.SWAP_FUND]
        ranks[Tier.LISTED_UNFUNDED] = ranks[Tier.SWAP_UNFUNDED]
    reached = max((ranks[line.tier] for line in allocation.lines), default=0)
    # Without a fund a member has no weight, so its supplementary money may be out of reach.
    out_of_reach = sum(
        Decimal(member["supplementary"])
        for member in document.get("members", [])
        if "supplementary" in member and not Decimal(member["fund"])
    )
    for tier, left in unspent.items():
        passed = allocation.uncovered or ranks[tier] < reached
        if passed and tier not in (Tier.CLIENT_MARGIN, *DAILY):
            assert left <= (out_of_reach if tier == Tier.MEMBER_SUPPLEMENTARY else 0)


def check_nothing_is_uncovered_beside_unspent_contributions(document, allocation):
    """With gains too, which can restore contributions after a loss has gone past them."""
    if "events" in document and allocation.uncovered:
        paid = Counter()
        for line in allocation.lines:
            paid[line.tier] += line.amount
        for tier in set(RULEBOOKS[document["rulebook"]].member_tiers) - set(DAILY):
            assert paid[tier] == allocation.capacity[tier]


def check_recoveries(document, allocation):
    """Two recoveries that reach what others paid give each of them exactly that."""
    owed = Counter()
    for line in allocation.lines:
        if line.tier not in DEFAULTERS_TIERS:
            owed[line.tier, line.payer] += line.amount
    total = Decimal(owed.total())
    first = (total / 3).quantize(Decimal("0.01"))
    repaid = Counter()
    for amount in (first, total - first):
        paid = [
            {"tier": tier, "payer": payer, "amount": due, "repaid": repaid[tier, payer]}
            for (tier, payer), due in owed.items()
        ]
        order = RULEBOOKS[document["rulebook"]].recovery_order
        services = [{"id": "S", "paid": paid}]
        for line in recover_document(
            {"order": order, "amount": amount, "services": services}
        ).lines:
            repaid[line.tier, line.payee] += line.amount
    assert repaid == owed


@pytest.mark.parametrize("rulebook", RULEBOOKS.values(), ids=RULEBOOKS)
@settings(repeatable, max_examples=50)
@given(data=st.data())
def test_any_case_keeps_the_rules(rulebook, data):
    document = data.draw(documents(rulebook))
    allocation = allocate_document(document)
    check_conservation(document, allocation)
    check_caps(document, allocation)
    check_order_of_tiers(document)
    check_nothing_is_uncovered_beside_unspent_contributions(document, allocation)
    check_recoveries(document, allocation)
    assert losses(shuffled(document, data.draw(st.randoms(use_true_random=True)))) == losses(
        document
    )
