"""The pages that draw on every app: each role's first page, and a case as a whole."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render

from auction_platform.agenda import UNDER_WAY, agendas
from bidding.selectors import rounds_for
from bidding.visibility import lot_summaries
from cases.confidentiality import dmg_seats, has_undertaken
from cases.selectors import case_for, cases_for, deadlines_for
from groundwork.pages import Visit, page, paginate
from groundwork.roles import EVERYONE, REVIEWERS
from losses.selectors import jobs_for, statements_for
from oversight.selectors import pending_for
from portfolios.pools import Pools
from proceedings.clients.selectors import has_auctions


@page(EVERYONE)
def home(request: Visit) -> HttpResponse:
    user = request.user
    tasks = agendas(user, list(cases_for(user)))
    context: dict[str, Any] = {"tasks": tasks.pop(None), "pending": pending_for(user)}
    if not user.member_id:
        cases = [
            (case, todo) for case, todo in tasks.items() if todo or (case and not case.closed_at)
        ]
        return render(request, "today.html", {**context, "cases": cases})
    rounds = rounds_for(user)
    context |= {
        "current": [
            (round, lot_summaries(user, round), has_undertaken(user, round.case_id))
            for round in rounds.filter(state__in=UNDER_WAY).order_by("closes_at")
        ],
        "page": paginate(request, rounds.exclude(state__in=UNDER_WAY)),
        "statement": statements_for(user).first(),
    }
    return render(request, "auctions.html", context)


@page(REVIEWERS)
def case(request: Visit, case_id: int) -> HttpResponse:
    user = request.user
    found = case_for(user, case_id)
    if not has_undertaken(user, found.pk):
        return redirect("case-undertaking", found.pk)
    deadlines = deadlines_for(user).filter(case=found)
    listed = {deadline.get_absolute_url() for deadline in deadlines}
    context: dict[str, Any] = {
        "case": found,
        "deadlines": deadlines,
        "tasks": [task for task in agendas(user, [found])[found] if task.url not in listed],
        "has_auctions": has_auctions(found),
        "pools": Pools(found),
        "rounds": rounds_for(user).filter(case=found),
    }
    if user.oversees:
        context |= {
            "pending": pending_for(user).filter(case_id=found.pk),
            "jobs": jobs_for(user).filter(case=found),
            "seats": dmg_seats(found),
        }
    return render(request, "cases/case.html", context)
