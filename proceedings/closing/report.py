"""The report to the regulator (Art. 7(xii)): the default, how it was managed, and what it cost."""

from django.db.models import Count, QuerySet

from bidding.models import Lot
from cases.models import Case
from groundwork import clock
from losses.finality import in_force
from losses.waterfall import Waterfall
from proceedings.closing.timeline import timeline
from proceedings.determination.selectors import Arrears
from proceedings.forced.selectors import positions


class Report:
    """Drawn up afresh each time, so it holds what followed the close. Before that it is a draft."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.drawn_up_at = clock.now()
        self.arrears = Arrears(case)
        self.notice = getattr(case, "default_notice", None)
        self.positions = positions().filter(case=case)
        self.timeline = timeline(case)
        self.allocation = final = in_force(case)
        self.waterfall = final and Waterfall.of(final.tiers, final.total_loss, final.uncovered)

    @property
    def lots(self) -> QuerySet[Lot]:
        decided = Lot.objects.filter(round__case=self.case).exclude(outcome="")
        counted = decided.annotate(bidders=Count("ranking__pseudonym", distinct=True))
        return counted.select_related("round", "portfolio").order_by("pk")
