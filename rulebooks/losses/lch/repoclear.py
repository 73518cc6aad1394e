"""RepoClear: RepoClear DMP Annex, Rule 2.5, and Rules R7 and R8."""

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
    risks_in,
)
from rulebooks.losses.inputs import Input, Kind
from rulebooks.losses.lch import VERSION, distribution, service
from rulebooks.losses.lch.unfunded import callable_amounts
from rulebooks.losses.ledger import Ledger
from rulebooks.losses.rulebook import Record, Rulebook, only
from rulebooks.losses.steps import fill_portfolios, fill_portfolios_jointly
from rulebooks.pools import risk_weights
from rulebooks.sharing import whole_weights
from tables.problems import gettext_noop

NAME = "lch-repoclear"


def allocate(case: Field) -> Allocation:
    service.check_fields(case, "portfolios")
    members = read_members(case, "fund", "unfunded", "weight", *distribution.MEMBER_FIELDS)
    losses = read_portfolios(case, "risk")
    risks = risk_weights({loss.id: p["risk"].weight() for loss, p in losses.items()})
    funds = balances(members, "fund", required=True)
    unfunded = callable_amounts(case, members, "unfunded", funds)
    # The filing breaks off in 2.5(c), before it says in what proportions members pay.
    weighted = any("weight" in member.entries() for member in members.values())
    weights = funds
    if weighted:
        for member in members.values():
            if "weight" not in member.entries():
                member.get("weight").refuse(
                    "required: give weights to all members at once, or none"
                )
        weights = whole_weights({key: m["weight"].weight() for key, m in members.items()})
    period = distribution.Period(case, members, funds, floor=0)
    capacity = read_first_tiers(case, losses) | {
        Tier.MEMBER_FUND: sum(funds.values()),
        Tier.MEMBER_UNFUNDED: sum(unfunded.values()),
    }
    ledger = Ledger(losses, capacity)

    for tier, payer, portfolios in (
        (Tier.CLIENT_MARGIN, DEFAULTER, risks_in(Account.CLIENT, losses, risks)),
        (Tier.HOUSE_MARGIN, DEFAULTER, risks),
        (Tier.DEFAULTER_FUND, DEFAULTER, risks),
        (Tier.CCP_FIRST_TRANCHE, CCP, risks),
    ):
        fill_portfolios(ledger, tier, Step.REPO_INITIAL_RESOURCES, payer, portfolios)
    fill_portfolios_jointly(ledger, Tier.MEMBER_FUND, Step.REPO_FUND, weights, funds, risks)
    fill_portfolios_jointly(
        ledger, Tier.MEMBER_UNFUNDED, Step.REPO_UNFUNDED, funds, unfunded, risks
    )
    days = period.distribute(ledger, losses, Tier.LOSS_DISTRIBUTION, Step.REPO_DISTRIBUTION)
    return replace(ledger.close(NAME, VERSION), distribution=days)


def arrange(case: Record) -> Record:
    return service.arrange_case(case) | {
        "members": [
            service.arrange_member(member, "fund", "unfunded", "weight")
            for member in case["members"]
        ],
        "portfolios": [only(each, "id", "account", "loss", "risk") for each in case["portfolios"]],
    }


RULEBOOK = Rulebook(
    name=NAME,
    title=gettext_noop("LCH: RepoClear"),
    allocate=allocate,
    arrange=arrange,
    recovery_order="lch",
    member_tiers=(Tier.MEMBER_FUND, Tier.MEMBER_UNFUNDED, Tier.LOSS_DISTRIBUTION),
    callable_tiers=(Tier.MEMBER_UNFUNDED, Tier.LOSS_DISTRIBUTION),
    case_inputs=service.CASE_INPUTS,
    member_inputs=(
        Input(
            "weight",
            Kind.AMOUNT,
            gettext_noop("Weight in the losses, if not by contribution"),
        ),
        *distribution.MEMBER_INPUTS,
    ),
)
