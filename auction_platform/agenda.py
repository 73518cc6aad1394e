"""What needs doing next in a case, for staff and for the DMG."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from django.db.models import Prefetch, prefetch_related_objects
from django.urls import reverse
from django.utils.translation import gettext as _

from bidding.models import Advice, Phase, Round
from bidding.selectors import rounds_for
from bidding.steps import takes_part
from cases.confidentiality import undertakings_binding
from cases.models import Case
from groundwork.figures import listing
from groundwork.roles import Role
from groundwork.slots import AGENDA, Task
from losses.models import AllocationJob
from members.models import User
from oversight.selectors import pending_for
from proceedings.closing.closing import unfinished

UNDER_WAY = (Round.State.ANNOUNCED, Round.State.UNSEALED)


def agendas(user: User, cases: Sequence[Case]) -> dict[Case | None, list[Task]]:
    """By case. What belongs to none of these cases is under None."""
    tasks: dict[Case | None, list[Task]] = {None: []}
    tasks.update(_auction_tasks(user, cases).items())
    by_id: dict[int | None, Case] = {case.pk: case for case in cases}
    added = AGENDA.gather(user)
    # A part that has a task on the same page knows better what is to be done there.
    taken = {task.url for task in added}
    for listed in tasks.values():
        listed[:] = [task for task in listed if task.url not in taken]
    for task in added:
        tasks[by_id.get(task.case_id)].append(task)
    if user.role == Role.STAFF:
        pending = list(pending_for(user).values_list("subject", "case_id"))
        proposed, busy = {row[0] for row in pending}, {row[1] for row in pending}
        for case in cases:
            # What waits for approval has a list of its own, but a due time stays in sight.
            tasks[case] = [task for task in tasks[case] if task.due or task.url not in proposed]
            if case.pk not in busy:
                tasks[case] += _last_step(case, tasks[case])
    return tasks


def _last_step(case: Case, others: list[Task]) -> Iterator[Task]:
    """No open case is left without a next step. Unpaid calls do not hold one open."""
    calls = reverse("calls", args=[case.pk])
    if case.is_managed and not case.closed_at and all(task.url == calls for task in others):
        text = _("See what holds the case open") if unfinished(case) else _("Close the case")
        yield Task(text, reverse("case-close", args=[case.pk]))


def _auction_tasks(user: User, cases: Sequence[Case]) -> dict[Case, list[Task]]:
    """It reads all the cases together, so that the first page stays quick as they pile up."""
    rounds = defaultdict(list)
    for round in rounds_for(user).filter(case__in=cases, state__in=UNDER_WAY):
        rounds[round.case_id].append(round)
    if user.role == Role.STAFF:
        jobs = Prefetch("allocation_jobs", AllocationJob.objects.defer("input"))
        prefetch_related_objects(cases, jobs, "portfolios__lots")
        return {case: list(_for_staff(user, case, rounds[case.pk])) for case in cases}
    if user.role == Role.DMG:
        undertaken = set(undertakings_binding(user).values_list("case", flat=True))
        advised = set(Advice.objects.filter(author=user).values_list("lot", flat=True))
        return {
            case: list(_for_dmg(case, rounds[case.pk], case.pk in undertaken, advised))
            for case in cases
        }
    return {case: [] for case in cases}


def _for_staff(user: User, case: Case, rounds: list[Round]) -> Iterator[Task]:
    if any(job.state == AllocationJob.State.FAILED for job in case.allocation_jobs.all()[:1]):
        yield Task(_("Look into the failed loss allocation"), case.get_absolute_url() + "#losses")
    if case.closed_at or not case.is_managed:
        return
    # An applicant's portfolios are loaded and offered only as it applies for that.
    if case.shares_losses:
        yield from _before_a_round(case)
    for round in rounds:
        words, url = {"round": round}, round.get_absolute_url()
        if round.phase == Phase.ANNOUNCED:
            yield Task(_("Round %(round)s is about to open") % words, url, round.opens_at)
        elif round.phase == Phase.OPEN:
            yield Task(_("Watch who has yet to bid in %(round)s") % words, url, round.closes_at)
        elif not takes_part(user, round):
            yield Task(_("Leave round %(round)s to your colleagues") % words, url)
        elif round.phase == Phase.CLOSED:
            yield Task(_("Unseal round %(round)s") % words, url)
        else:
            for lot in round.lots.all():
                if not lot.outcome:
                    yield Task(_("Decide %(lot)s") % {"lot": lot}, lot.get_absolute_url())


def _before_a_round(case: Case) -> Iterator[Task]:
    if not (case.house_margin or case.client_margin or case.disclosed_reserve):
        yield Task(_("Record the resources"), reverse("case-resources", args=[case.pk]))
    portfolios = list(case.portfolios.all())
    if not (portfolios or case.service.is_listed or case.allocation_jobs.all()):
        yield Task(_("Load a portfolio"), reverse("portfolio-load", args=[case.pk]))
    if waiting := [portfolio for portfolio in portfolios if portfolio.can_be_offered]:
        planned = [last.next_round_at for row in waiting for last in list(row.lots.all())[-1:]]
        yield Task(
            _("Announce a round for %(portfolios)s") % {"portfolios": listing(waiting)},
            reverse("round-announce", args=[case.pk]),
            min(filter(None, planned), default=None),
        )


def _for_dmg(
    case: Case, rounds: list[Round], undertaken: bool, advised: set[int]
) -> Iterator[Task]:
    if case.closed_at:
        return
    if not undertaken:
        yield Task(
            _("Accept the confidentiality terms"), reverse("case-undertaking", args=[case.pk])
        )
        return
    for round in rounds:
        if not round.is_unsealed:
            text = _("Stand by for the bids of round %(round)s") % {"round": round}
            yield Task(text, round.get_absolute_url(), round.closes_at)
            continue
        for lot in round.lots.all():
            if not lot.outcome and lot.pk not in advised:
                yield Task(_("Advise on %(lot)s") % {"lot": lot}, lot.get_absolute_url())
