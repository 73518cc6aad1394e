from collections.abc import Iterator

from django.urls import reverse
from django.utils.translation import gettext as _

from bidding.results import UNAUCTIONED, Part
from cases.models import Case
from cases.selectors import cases_for
from cases.slots import UNFINISHED
from groundwork.roles import STAFF
from groundwork.slots import AGENDA, FOOTER, PANELS, Link, Panel, Slot, Task
from members.models import ListedProduct, User
from proceedings.forced import selectors

# In words, why no lot of a case may be closed yet.
OBSTACLES: Slot[[Case], str] = Slot()


@UNAUCTIONED.add
def losses_on_positions(case: Case) -> Iterator[Part]:
    """Annex 5-2, I. Lots that are still open count at their last settled price."""
    if not case.service.is_listed or not case.is_managed:
        return
    for position in selectors.positions().filter(case=case):
        settled = position.worth(position.lots, position.settled_price)
        yield Part(
            str(position),
            None,
            position.account,
            settled_value=settled,
            value=settled - position.market_loss,
            proceeds=settled - position.market_loss,
            costs=position.unpaid_compensation,
            loss=position.loss,
            estimated=bool(position.open_lots),
            closed_out=not position.open_lots,
        )


@UNFINISHED.add
def open_lots(case: Case) -> Iterator[str]:
    """A client's clearing member says how many are closed, and keeps the rest (Art. 78, 85)."""
    if case.service.is_listed and case.shares_losses:
        for position in selectors.positions().filter(case=case):
            if position.open_lots:
                words = {"lots": position.open_lots, "position": position}
                yield _("%(lots)s lots of %(position)s are still open.") % words


@PANELS["case"].add
def listed_positions(user: User, case: Case) -> Iterator[Panel]:
    if user.oversees and case.service.is_listed:
        positions = selectors.positions().filter(case=case)
        yield Panel("forced/panel.html", {"positions": positions})


@AGENDA.add
def positions_to_close(user: User) -> Iterator[Task]:
    if user.role not in STAFF:
        return
    listed = cases_for(user).filter(service__product__in=ListedProduct.values, closed_at=None)
    cases = [case for case in listed if case.is_managed and not OBSTACLES.gather(case)]
    for case in listed.filter(listed_positions=None, allocation_jobs=None):
        if case in cases:
            url = reverse("listed-positions-load", args=[case.pk])
            yield Task(_("Load the defaulter's positions"), url, case_id=case.pk)
    for position in selectors.positions().filter(case__in=cases):
        if position.open_lots:
            words = {"lots": position.open_lots, "position": position}
            text = _("Close the %(lots)s open lots of %(position)s") % words
            yield Task(text, position.get_absolute_url(), case_id=position.case_id)


@FOOTER.add
def links(user: User) -> Iterator[Link]:
    if user.member_id:
        yield Link("own-lots", _("Lots closed by force"))
