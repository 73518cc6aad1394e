"""What needs doing next in a case, for staff and for the DMG."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from django.urls import reverse
from django.utils.translation import gettext as _

from bidding.models import Phase, Round
from bidding.selectors import rounds_for
from cases.confidentiality import has_undertaken
from cases.models import Case
from groundwork.roles import Role
from losses.models import AllocationJob
from members.models import User
from oversight.selectors import pending_for

UNDER_WAY = (Round.State.ANNOUNCED, Round.State.UNSEALED)


@dataclass(frozen=True)
class Task:
    text: str
    url: str
    due: datetime | None = None


def agenda(user: User, case: Case) -> list[Task]:
    rounds = list(rounds_for(user).filter(case=case, state__in=UNDER_WAY))
    if user.role == Role.STAFF:
        # What waits for approval has a list of its own.
        proposed = set(pending_for(user).filter(case_id=case.pk).values_list("subject", flat=True))
        return [task for task in _for_staff(case, rounds) if task.url not in proposed]
    return list(_for_dmg(user, case, rounds)) if user.role == Role.DMG else []


def _for_staff(case: Case, rounds: list[Round]) -> Iterator[Task]:
    if case.allocation_jobs.values_list("state", flat=True).first() == AllocationJob.State.FAILED:
        yield Task(_("Look into the failed loss allocation"), case.get_absolute_url() + "#losses")
    if not (case.house_margin or case.client_margin or case.disclosed_reserve):
        yield Task(_("Record the resources"), reverse("case-resources", args=[case.pk]))
    portfolios = list(case.portfolios.all())
    if not portfolios:
        yield Task(_("Load a portfolio"), reverse("portfolio-load", args=[case.pk]))
    if waiting := [portfolio for portfolio in portfolios if portfolio.can_be_offered]:
        planned = [last.next_round_at for row in waiting if (last := row.lots.last())]
        yield Task(
            _("Announce a round for %(portfolios)s") % {"portfolios": ", ".join(map(str, waiting))},
            reverse("round-announce", args=[case.pk]),
            min(filter(None, planned), default=None),
        )
    for round in rounds:
        words, url = {"round": round}, round.get_absolute_url()
        if round.phase == Phase.ANNOUNCED:
            yield Task(_("Round %(round)s is about to open") % words, url, round.opens_at)
        elif round.phase == Phase.OPEN:
            yield Task(_("Watch who has yet to bid in %(round)s") % words, url, round.closes_at)
        elif round.phase == Phase.CLOSED:
            yield Task(_("Unseal round %(round)s") % words, url)
        else:
            for lot in round.lots.all():
                if not lot.outcome:
                    yield Task(_("Decide %(lot)s") % {"lot": lot}, lot.get_absolute_url())


def _for_dmg(user: User, case: Case, rounds: list[Round]) -> Iterator[Task]:
    if not has_undertaken(user, case.pk):
        yield Task(
            _("Accept the confidentiality terms"), reverse("case-undertaking", args=[case.pk])
        )
        return
    for round in rounds:
        if not round.is_unsealed:
            text = _("Stand by for the bids of round %(round)s") % {"round": round}
            yield Task(text, round.get_absolute_url(), round.closes_at)
            continue
        for lot in round.lots.filter(outcome="").exclude(advice__author=user):
            yield Task(_("Advise on %(lot)s") % {"lot": lot}, lot.get_absolute_url())
