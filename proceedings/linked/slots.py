from collections.abc import Iterator

from django.utils.translation import gettext as _

from bidding.models import Lot, Phase, Round
from bidding.selectors import rounds_for
from bidding.steps import takes_part
from cases.models import Case
from cases.slots import MILESTONES
from groundwork import slots
from groundwork.roles import STAFF
from groundwork.slots import AGENDA, FOOTER, PANELS, Panel, Task
from members.models import User
from proceedings.clients.confirming import Answer, answer_on
from proceedings.clients.selectors import unsealed_lots
from proceedings.linked import end_of_day, screening, selectors, terminating

MILESTONES.update({end_of_day.CHECKED, terminating.CERTIFIED})


@FOOTER.add
def links(user: User) -> Iterator[slots.Link]:
    if user.oversees or (user.member_id and selectors.links_for(user).exists()):
        yield slots.Link("links", _("Linked CCPs"))


@AGENDA.add
def checks_to_make(user: User) -> Iterator[Task]:
    if user.role not in STAFF:
        return
    for round in rounds_for(user).filter(case__kind=Case.Kind.LINKED, state=Round.State.ANNOUNCED):
        if round.phase == Phase.CLOSED and screening.unscreened(round) and takes_part(user, round):
            text = _("Check the bidders in %(round)s") % {"round": round}
            yield Task(text, round.get_absolute_url(), case_id=round.case_id)
    for lot in unsealed_lots(user).filter(round__case__kind=Case.Kind.LINKED):
        if answer_on(lot) == Answer.AGREED and takes_part(user, lot.round):
            text = _("Make the end-of-day check of %(lot)s") % {"lot": lot}
            yield Task(text, lot.get_absolute_url(), case_id=lot.round.case_id)


@PANELS["case-start"].add
def link_in_default(user: User, case: Case) -> Iterator[Panel]:
    if user.oversees and case.kind == Case.Kind.MEMBER:
        for link in case.defaulter.links.filter(service=case.service_id):
            yield Panel("linked/in_default.html", {"link": link})


@PANELS["round"].add
def screenings(user: User, round: Round) -> Iterator[Panel]:
    if not user.oversees or round.case.kind != Case.Kind.LINKED:
        return
    if (made := screening.screenings_of(round)) or round.phase == Phase.CLOSED:
        yield Panel("linked/screenings.html", {"screenings": made.values()})


@PANELS["decision"].add
def check(user: User, lot: Lot) -> Iterator[Panel]:
    undecided = lot.round.case.kind == Case.Kind.LINKED and not lot.outcome
    if user.role in STAFF and undecided and answer_on(lot) == Answer.AGREED:
        yield Panel("linked/check_link.html")
