from django.shortcuts import get_object_or_404

from cases.confidentiality import require_undertaking
from cases.selectors import cases_for
from members.models import User
from portfolios.models import Portfolio


def portfolio_for(user: User, portfolio_id: int) -> Portfolio:
    """Members reach a portfolio through its lot, which shows them less."""
    visible = Portfolio.objects.filter(case__in=cases_for(user)).select_related("case")
    portfolio = get_object_or_404(visible, pk=portfolio_id)
    require_undertaking(user, portfolio.case_id)
    return portfolio
