from collections.abc import Iterator

from django.db.models import Exists, OuterRef
from django.urls import reverse
from django.utils.translation import gettext as _

from bidding.models import Lot, Round
from bidding.selectors import OTHER_RULEBOOK
from cases.models import Case
from groundwork import figures
from groundwork.roles import Role
from groundwork.slots import AGENDA, FOOTER, PANELS, Link, Panel, Task
from losses import calls, repo_sales
from losses.empty_pools import empty_pools
from losses.forms import StakeForm
from losses.inputs import rules_of
from losses.models import Allocation, AllocationJob
from losses.paying_order import paying_order, pools_by_portfolio_risk
from losses.stakes import at_stake
from losses.waterfall import reach_of_best_bids
from members.models import User
from oversight.selectors import pending_for
from portfolios.models import Portfolio


@PANELS["lot"].add
def reach(user: User, lot: Lot) -> Iterator[Panel]:
    if not (user.member_id or lot.outcome or lot.round.case.is_assisted) and lot.ranking.exists():
        yield Panel("losses/reach.html", {"waterfall": reach_of_best_bids(lot)})


@OTHER_RULEBOOK.add
def other_rulebook(case: Case) -> Iterator[str]:
    if not pools_by_portfolio_risk(rulebook := rules_of(case).rulebook):
        yield rulebook


@PANELS["lot"].add
def stake(user: User, lot: Lot) -> Iterator[Panel]:
    if user.member_id and lot.round.state == Round.State.ANNOUNCED:
        if order := paying_order(user, lot):
            yield Panel("losses/paying_order.html", {"order": order})
        answer = at_stake(user, lot)
        if answer.no_bid or answer.loss is not None:
            form = StakeForm(lot.portfolio.quote)
            yield Panel("losses/at_stake.html", {"answer": answer, "form": form})


@PANELS["portfolio"].add
def base_price(user: User, portfolio: Portfolio) -> Iterator[Panel]:
    if not user.member_id and (base := repo_sales.base_price(portfolio)):
        yield Panel("losses/base_price.html", {"base": base})


@PANELS["lot"].add
def equal_bids(user: User, lot: Lot) -> Iterator[Panel]:
    if not user.member_id and (shares := repo_sales.equal_bids(lot)):
        yield Panel("losses/equal_bids.html", {"shares": shares})


@PANELS["case"].add
def what_if(user: User, case: Case) -> Iterator[Panel]:
    if not case.is_assisted and (any(case.net_unpaid.values()) or case.portfolios.exists()):
        yield Panel("losses/what_if_link.html")


@PANELS["case"].add
def pools(user: User, case: Case) -> Iterator[Panel]:
    if user.oversees and not case.is_assisted and (names := empty_pools(case)):
        yield Panel("losses/empty_pools.html", {"empty_pools": names})


@FOOTER.add
def rulebooks(user: User) -> Iterator[Link]:
    if user.oversees:
        yield Link("rulebooks", _("Rulebooks"))


@AGENDA.add
def finality(user: User) -> Iterator[Task]:
    if user.role != Role.STAFF:
        return
    later = AllocationJob.objects.filter(case=OuterRef("case"), version__gt=OuterRef("version"))
    ready = Allocation.objects.filter(~Exists(later), finality=None, estimated=[])
    proposed = set(pending_for(user).values_list("subject", flat=True))
    for allocation in ready.only("case", "version"):
        if (url := allocation.get_absolute_url()) not in proposed:
            text = _("Check the loss allocation, and make it final")
            yield Task(text, url, case_id=allocation.case_id)


@AGENDA.add
def unpaid_calls(user: User) -> Iterator[Task]:
    if user.member_id:
        for balance in calls.balances(member=user.member_id):
            if balance.due_at:
                text = _("%(kind)s: pay %(amount)s in case %(case)s") % {
                    "kind": balance.kind.label,
                    "amount": figures.money(balance.outstanding),
                    "case": balance.case,
                }
                yield Task(text, reverse("statements"), balance.due_at)
    elif user.role == Role.STAFF:
        for case_id in calls.cases_with_open_calls():
            url = reverse("calls", args=[case_id])
            yield Task(_("Follow up the calls that are not settled"), url, case_id=case_id)
