"""Proposing a plan and settling it. Whoever proposes a plan never approves it."""

from collections.abc import Sequence
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cases.confidentiality import require_undertaking
from cases.selectors import cases_for
from groundwork import clock, live
from groundwork.locks import lock_case
from groundwork.phrases import Phrase, Sentence
from groundwork.refusals import Invalid, NotPermitted, OutOfOrder
from groundwork.roles import DMG, STAFF, require_role
from members.models import User
from oversight import approvals, audit
from portfolios.models import Plan, Portfolio
from portfolios.plans import dividing, splitting
from portfolios.services import read_afresh

PLANNERS = DMG | STAFF

TO_SPLIT = Phrase(
    "plan.split", gettext_noop("Plan %(plan)s: split %(portfolio)s into %(parts)s parts.")
)
TO_HEDGE = Phrase("plan.hedge", gettext_noop("Plan %(plan)s: hedge %(portfolio)s."))


def in_words(plan: Plan) -> Sentence:
    if plan.kind == Plan.Kind.SPLIT:
        return TO_SPLIT(plan=plan, portfolio=plan.portfolio, parts=len(plan.parts))
    return TO_HEDGE(plan=plan, portfolio=plan.portfolio)


@transaction.atomic
def propose_split(*, actor: User, portfolio: Portfolio, reason: str, **how: Any) -> Plan:
    """`how` is the `method`, with its `field`, `groups` or `count`."""
    portfolio = _take(portfolio, actor)
    splitting.require_splittable(portfolio)
    terms = dividing.terms_of(portfolio, **how)
    parts = [part.outline(portfolio) for part in dividing.divide(portfolio, terms)]
    return _propose(actor, portfolio, Plan.Kind.SPLIT, reason, terms=terms, parts=parts)


@transaction.atomic
def propose_hedge(*, actor: User, portfolio: Portfolio, reason: str) -> Plan:
    portfolio = _take(portfolio, actor)
    require_hedgeable(portfolio)
    return _propose(actor, portfolio, Plan.Kind.HEDGE, reason)


@transaction.atomic
def approve_plan(*, actor: User, plan: Plan, parts: Sequence[splitting.Figures] = ()) -> Plan:
    """A split is carried out at once. `parts` are its figures, where they do not follow from it."""
    require_role(actor, STAFF)
    plan = _take_pending(plan, actor)
    if plan.proposer_id == actor.pk:
        raise NotPermitted(
            "own_proposal", _("You proposed this, so a different person has to approve it.")
        )
    if parts and not dividing.needs_figures(plan):
        raise Invalid("figures_not_needed", _("This plan takes no figures."), field="parts")
    _settle(plan, Plan.State.APPROVED, actor)
    if plan.kind == Plan.Kind.SPLIT:
        splitting.split(plan, parts, actor)
        lapse_plans(plan.portfolio, Plan.Kind.values, actor)
    else:
        require_hedgeable(plan.portfolio)
    return plan


@transaction.atomic
def reject_plan(*, actor: User, plan: Plan, reason: str = "") -> Plan:
    """By its own proposer, this withdraws the plan."""
    plan = _take_pending(plan, actor)
    own = plan.proposer_id == actor.pk
    if not own:
        require_role(actor, STAFF)
        approvals.require_reason(
            reason, _("Say why you reject it, so that your colleague can put it right.")
        )
    plan.answer = reason
    _settle(plan, Plan.State.WITHDRAWN if own else Plan.State.REJECTED, actor)
    return plan


def lapse_plans(portfolio: Portfolio, kinds: Sequence[str], actor: User) -> None:
    """Close the plans that were made for positions which the portfolio no longer has."""
    for plan in portfolio.plans.filter(kind__in=kinds, state=Plan.State.PENDING):
        _settle(plan, Plan.State.LAPSED, actor)


def require_hedgeable(portfolio: Portfolio) -> None:
    if not portfolio.can_be_hedged:
        raise OutOfOrder(
            "cannot_hedge",
            _("Only a swap or FX portfolio that is still held, and in no round, can be hedged."),
        )


def _propose(actor: User, portfolio: Portfolio, kind: str, reason: str, **more: Any) -> Plan:
    approvals.require_reason(reason, _("Say what the plan is meant to achieve."))
    plan = portfolio.plans.create(kind=kind, reason=reason, proposer=actor, **more)
    _publish(plan, approvals.PROPOSED_BECAUSE(step=in_words(plan), reason=reason), actor)
    return plan


def _take(portfolio: Portfolio, actor: User) -> Portfolio:
    require_role(actor, PLANNERS)
    lock_case(portfolio.case_id)
    if not cases_for(actor).filter(pk=portfolio.case_id).exists():
        raise NotPermitted("case_not_open", _("There is no such thing, or it is not open to you."))
    require_undertaking(actor, portfolio.case_id)
    return read_afresh(portfolio)


def _take_pending(plan: Plan, actor: User) -> Plan:
    plan = _take(plan.portfolio, actor).plans.get(pk=plan.pk)
    if not plan.is_pending:
        message = _("This proposal is no longer open: %(state)s.")
        raise OutOfOrder("already_settled", message % {"state": plan.get_state_display()})
    return plan


def _settle(plan: Plan, state: Any, actor: User) -> None:
    plan.state, plan.decider, plan.decided_at = state, actor, clock.now()
    plan.save(update_fields=["state", "decider", "decided_at", "answer"])
    _publish(plan, approvals.SETTLED[state](step=in_words(plan), answer=plan.answer), actor)


def _publish(plan: Plan, entry: Sentence, actor: User) -> None:
    audit.record(entry, actor=actor, case_id=plan.portfolio.case_id)
    live.tell(live.REVIEWERS, case_id=plan.portfolio.case_id)
