from django.db.models import QuerySet
from django.shortcuts import get_object_or_404

from bidding.models import Lot, Round
from cases.models import Case
from members.models import User
from proceedings.clients.models import AUCTIONS, FORCED, Application, Measure


def assisted_cases(user: User) -> QuerySet[Case]:
    """Of the members, only its applicant knows a case in this way."""
    cases = Case.objects.exclude(kind=Case.Kind.MEMBER).filter(discarded_at=None)
    cases = cases.select_related("service", "defaulter")
    if user.member_id:
        return cases.filter(defaulter=user.member_id)
    return cases if user.oversees else cases.none()


def assisted_case(user: User, case_id: int) -> Case:
    return get_object_or_404(assisted_cases(user), pk=case_id)


def assisted_lots(user: User) -> QuerySet[Lot]:
    lots = Lot.objects.filter(round__case__in=assisted_cases(user))
    return lots.exclude(round__state=Round.State.DRAFT).select_related("round__case", "portfolio")


def unsealed_lots(user: User) -> QuerySet[Lot]:
    """Those that wait for a decision."""
    return assisted_lots(user).filter(round__state=Round.State.UNSEALED, outcome="")


def assisted_lot(user: User, lot_id: int) -> Lot:
    return get_object_or_404(assisted_lots(user), pk=lot_id)


def application_for(user: User, application_id: int) -> Application:
    return get_object_or_404(Application, case__in=assisted_cases(user), pk=application_id)


def forced_measures(case: Case) -> QuerySet[Application]:
    """Those that are applied for and have not ended."""
    return case.applications.filter(measure__in=(*FORCED, Measure.DELIVERY), outcome="")


def application_behind(lot: Lot) -> Application | None:
    """The one that asked for this window and reserve, or else the latest."""
    measure = Measure.COLLATERAL_AUCTION if lot.portfolio.is_collateral else Measure.AUCTION
    applied = lot.round.case.applications.filter(measure=measure)
    same_window = applied.filter(opens_at=lot.round.opens_at, closes_at=lot.round.closes_at)
    return same_window.filter(reserve=lot.reserve).last() or same_window.last() or applied.last()


def has_auctions(case: Case) -> bool:
    """Whether portfolios and rounds have a place on the case's page."""
    if case.is_assisted:
        return case.applications.filter(measure__in=AUCTIONS).exists() or case.portfolios.exists()
    return not case.service.is_listed or case.rounds.exists()
