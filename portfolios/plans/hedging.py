"""Hedge trades join their portfolio, and their cost joins its loss (Art. 36(ii) and (iv))."""

import hashlib
import json
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cases.models import Case
from cases.services import record_figures
from groundwork.phrases import Phrase
from groundwork.refusals import Invalid, OutOfOrder, reading, save_valid
from groundwork.roles import STAFF, require_role
from members.models import Member, Product, User
from portfolios.files import ValuationFile
from portfolios.files.exchange import read_hedges
from portfolios.models import Hedge, Plan, Portfolio
from portfolios.plans.services import lapse_plans, require_hedgeable
from portfolios.services import Loaded, take_portfolio
from portfolios.storing import (
    Terms,
    add_positions,
    add_valuation,
    agreed_valuation,
    require_account,
)
from portfolios.summary import summarise
from tables.problems import Problem, excerpt

HEDGED = Phrase(
    "portfolio.hedged",
    gettext_noop(
        "Added hedge %(hedge)s to portfolio %(portfolio)s: %(positions)s trades by %(agent)s at a "
        "cost of %(cost)s. The value is now %(value)s, and the risk %(risk)s."
    ),
)
TAKEN_OUT = Phrase(
    "portfolio.hedge_removed",
    gettext_noop("Took hedge %(hedge)s and its cost of %(cost)s out of portfolio %(portfolio)s."),
)


def possible_agents(case: Case) -> QuerySet[Member]:
    return Member.objects.filter(pk__in=case.survivors.values("member"))


def record_hedge(
    *, actor: User, plan: Plan, file: bytes, agent: Member, cost: Decimal, **typed: Any
) -> Loaded:
    """`typed` is the `as_of`, `value` and `risk` of the portfolio with the hedge in it."""
    require_role(actor, STAFF)
    if (plan.kind, plan.state) != (Plan.Kind.HEDGE, Plan.State.APPROVED):
        raise OutOfOrder("plan_not_approved", _("Trades need an approved hedging plan."))
    require_hedgeable(plan.portfolio)
    if not possible_agents(plan.portfolio.case).filter(pk=agent.pk).exists():
        raise Invalid("not_a_survivor", _("Choose a surviving member."), field="agent")
    with reading("file"):
        trades = read_hedges(file)
    if trades.product != plan.portfolio.product:
        message = _("These trades are not of the portfolio's product: %(product)s.")
        label = Product(plan.portfolio.product).label
        raise Invalid("wrong_product", message % {"product": label}, field="file")
    require_account(trades.account, plan.portfolio.account, field="file")
    # A valuation in the file would be that of the hedge alone.
    valuation = agreed_valuation(ValuationFile(), **typed)
    digest = hashlib.sha256(json.dumps(trades.positions, sort_keys=True).encode()).hexdigest()
    with transaction.atomic():
        portfolio = take_portfolio(plan.portfolio, actor)
        require_hedgeable(portfolio)
        if twin := plan.hedges.filter(digest=digest).first():
            message = _(
                "These very trades are recorded already, as %(hedge)s. "
                "If they were made a second time, record them under a new plan."
            )
            raise Invalid("hedge_repeated", message % {"hedge": twin}, field="file")
        held = list(portfolio.positions.values_list("terms", flat=True))
        valuation.summary = summarise(portfolio.product, [*held, *trades.positions])
        add_valuation(portfolio, valuation)
        count = len(trades.positions)
        hedge = Hedge(
            plan=plan,
            valuation=valuation,
            agent=agent,
            cost=cost,
            position_count=count,
            digest=digest,
        )
        save_valid(hedge)
        add_positions(portfolio, trades.positions, hedge)
        _adjust(portfolio, count, cost, actor)
        if len(ids := {party["trader_id"] for party in trades.parties} - {""}) == 1:
            portfolio.case.trader_ids.get_or_create(member=agent, defaults={"trader_id": ids.pop()})
        change = HEDGED(
            hedge=hedge,
            portfolio=portfolio,
            positions=count,
            agent=agent,
            cost=cost,
            value=valuation.value,
            risk=valuation.risk,
        )
        record_figures(portfolio.case, change, actor)
    return Loaded([portfolio], [*trades.warnings, *_ids_held_already(held, trades.positions)])


def _ids_held_already(held: list[Terms], trades: list[Terms]) -> list[Problem]:
    """As when the portfolio's own file is sent in place of the hedge's."""
    known = {terms.get("trade_id") for terms in held} - {None, ""}
    again = gettext_noop(
        "The portfolio already held trade %(id)s. If this was the wrong file, take the hedge out."
    )
    repeated = [terms["trade_id"] for terms in trades if terms.get("trade_id") in known]
    return [Problem(again, {"id": excerpt(repeated[0])})] if repeated else []


@transaction.atomic
def remove_hedge(*, actor: User, hedge: Hedge) -> None:
    """Undo a hedge that was recorded in error, while nothing rests on it."""
    portfolio = take_portfolio(hedge.plan.portfolio, actor)
    if portfolio.status != Portfolio.Status.NEW or portfolio.valuation.pk != hedge.valuation_id:
        raise OutOfOrder(
            "hedge_stays",
            _("A hedge can be taken out only until the portfolio is revalued, split or offered."),
        )
    change = TAKEN_OUT(hedge=hedge, cost=hedge.cost, portfolio=portfolio)
    portfolio.valuation.delete()
    _adjust(portfolio, -hedge.position_count, -hedge.cost, actor)
    record_figures(portfolio.case, change, actor)


def _adjust(portfolio: Portfolio, positions: int, cost: Decimal, actor: User) -> None:
    portfolio.position_count += positions
    portfolio.costs += cost
    save_valid(portfolio)
    lapse_plans(portfolio, [Plan.Kind.SPLIT], actor)
