from django.db.models import QuerySet
from django.shortcuts import get_object_or_404

from cases.confidentiality import require_undertaking
from cases.models import Case
from cases.selectors import cases_for
from members.models import Product, User
from portfolios.models import Hedge, Plan, Portfolio, Upload


def portfolio_for(user: User, portfolio_id: int) -> Portfolio:
    """Members reach a portfolio through its lot, which shows them less."""
    visible = Portfolio.objects.filter(case__in=cases_for(user)).select_related("case")
    portfolio = get_object_or_404(visible, pk=portfolio_id)
    require_undertaking(user, portfolio.case_id)
    return portfolio


def collateral_of(case: Case) -> QuerySet[Portfolio]:
    return case.portfolios.filter(product=Product.COLLATERAL).prefetch_related("valuations")


def trader_ids_of(case: Case) -> dict[int | None, str]:
    """By member. The CCP's own is under None."""
    return {row.member_id: row.trader_id for row in case.trader_ids.all()}


def plans_for(user: User) -> QuerySet[Plan]:
    visible = Plan.objects.filter(portfolio__case__in=cases_for(user))
    return visible.select_related("portfolio__case")


def plan_for(user: User, plan_id: int) -> Plan:
    plan = get_object_or_404(plans_for(user), pk=plan_id)
    require_undertaking(user, plan.portfolio.case_id)
    return plan


def uploads_for(user: User) -> QuerySet[Upload]:
    return Upload.objects.filter(case__in=cases_for(user)).defer("file", "understood")


def upload_for(user: User, upload_id: int) -> Upload:
    return get_object_or_404(uploads_for(user), pk=upload_id)


def hedge_for(user: User, hedge_id: int) -> Hedge:
    hedge = get_object_or_404(Hedge.objects.select_related("valuation"), pk=hedge_id)
    hedge.plan = plan_for(user, hedge.plan_id)
    return hedge
