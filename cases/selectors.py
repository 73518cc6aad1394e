from django.db.models import QuerySet
from django.shortcuts import get_object_or_404

from cases.models import Case
from groundwork.roles import Role
from members.models import ClearingService, Member, User


def cases_for(user: User) -> QuerySet[Case]:
    """Members know a case only through the rounds that they are invited to."""
    cases = Case.objects.select_related("service", "defaulter").filter(discarded_at=None)
    if user.role == Role.DMG:
        return cases.exclude(recusals__person=user)
    return cases if user.oversees else cases.none()


def case_for(user: User, case_id: int) -> Case:
    return get_object_or_404(cases_for(user), pk=case_id)


def members_in_default(service: ClearingService) -> QuerySet[Member]:
    return Member.objects.filter(
        defaults__in=Case.objects.permanent_defaults().filter(service=service)
    )
