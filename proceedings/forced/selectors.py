"""Staff and the auditor see everything here. A member sees its own lots, and nobody else's."""

from django.db.models import Prefetch, Q, QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404

from cases.models import Case
from cases.selectors import case_for, cases_for
from members.models import User
from proceedings.forced.models import Fill, ListedPosition, Settlement, Share


def positions() -> QuerySet[ListedPosition]:
    return ListedPosition.objects.select_related(
        "case__service", "case__defaulter"
    ).prefetch_related(
        "orders__fills", Prefetch("proposed_settlements", Settlement.objects.defer("inputs"))
    )


def listed_case_for(user: User, case_id: int) -> Case:
    if not (case := case_for(user, case_id)).service.is_listed:
        raise Http404
    return case


def position_for(user: User, position_id: int) -> ListedPosition:
    return get_object_or_404(positions(), pk=position_id, case__in=cases_for(user))


def fill_for(user: User, fill_id: int) -> Fill:
    return get_object_or_404(Fill, pk=fill_id, order__position__case__in=cases_for(user))


def settlement_for(user: User, settlement_id: int) -> Settlement:
    return get_object_or_404(Settlement, pk=settlement_id, position__case__in=cases_for(user))


def own_shares(user: User) -> QuerySet[Share]:
    shares = Share.objects.filter(member=user.institution).defer("settlement__inputs")
    return shares.select_related("member", "settlement__position__case")


def own_positions(user: User) -> QuerySet[ListedPosition]:
    """The defaulter learns of a position once lots are closed, and never of an order's limit."""
    touched = Q(orders__fills__isnull=False) | Q(proposed_settlements__done_at__isnull=False)
    own = positions().filter(touched, case__defaulter=user.institution, case__discarded_at=None)
    return own.distinct()
