from collections.abc import Iterator

from django.utils.translation import gettext as _

from bidding.models import Lot, Phase, Round
from cases.models import Case
from cases.slots import MILESTONES
from groundwork import slots
from groundwork.roles import STAFF
from groundwork.slots import FOOTER, PANELS, Panel
from members.models import User
from proceedings.clients.confirming import Answer, answer_on
from proceedings.linked import end_of_day, screening, selectors, terminating

MILESTONES.update({end_of_day.CHECKED, terminating.CERTIFIED})


@FOOTER.add
def links(user: User) -> Iterator[slots.Link]:
    if user.oversees or (user.member_id and selectors.links_for(user).exists()):
        yield slots.Link("links", _("Linked CCPs"))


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
