from django.db.models import QuerySet
from django.shortcuts import get_object_or_404

from cases.models import Case, Deadline
from groundwork.clock import ClockTimestamp
from groundwork.roles import Role
from members.models import ClearingService, Member, User


def cases_for(user: User) -> QuerySet[Case]:
    """Members know a case only through the rounds that they are invited to."""
    cases = Case.objects.select_related("service", "defaulter").filter(discarded_at=None)
    if user.role == Role.DMG:
        # The DMG is convened only once a default is permanent (Art. 7(v)).
        return cases.exclude(recusals__person=user).exclude(
            kind=Case.Kind.MEMBER, permanent_at=None
        )
    return cases if user.oversees else cases.none()


def case_for(user: User, case_id: int) -> Case:
    return get_object_or_404(cases_for(user), pk=case_id)


def members_in_default(service: ClearingService) -> QuerySet[Member]:
    return Member.objects.filter(
        defaults__in=Case.objects.permanent_defaults().filter(service=service)
    )


def standing_deadlines() -> QuerySet[Deadline]:
    standing = Deadline.objects.filter(ended_at=None, case__discarded_at=None)
    return standing.annotate(now=ClockTimestamp()).select_related("case", "member")  # type: ignore[no-redef]


def deadlines_for(user: User) -> QuerySet[Deadline]:
    if user.member_id:
        return standing_deadlines().filter(member=user.member_id)
    return standing_deadlines() if user.oversees else Deadline.objects.none()


def deadline_for(user: User, deadline_id: int) -> Deadline:
    return get_object_or_404(deadlines_for(user), pk=deadline_id)
