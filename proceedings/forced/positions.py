"""The defaulter's positions by contract, and the checks that every step on one begins with."""

from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cases.models import Case
from cases.services import record_figures, take_case
from groundwork.phrases import Phrase
from groundwork.refusals import Invalid, OutOfOrder, explain, reading
from members.models import User
from oversight import approvals
from proceedings.forced import files, selectors
from proceedings.forced.models import ListedPosition
from proceedings.forced.slots import OBSTACLES
from tables.numbers import parse_price
from tables.problems import Unreadable

LOADED = Phrase(
    "forced.positions_loaded",
    gettext_noop("Loaded the defaulter's positions in case %(case)s: %(positions)s."),
)


@transaction.atomic
def load_positions(*, actor: User, case: Case, file: bytes) -> list[ListedPosition]:
    """The file replaces every position on which no step has been taken."""
    case = take_case(case, actor, operational=True)
    if not case.service.is_listed:
        raise OutOfOrder("wrong_product", _("This service's positions are auctioned."))
    with reading("file"):
        loaded = [ListedPosition(case=case, **row) for row in files.read_positions(file)]
    names = {str(position).lower() for position in loaded}
    for position in selectors.positions().filter(case=case):
        if not (position.order or position.settlements):
            approvals.lapse(subject=position.get_absolute_url(), actor=actor)
            position.delete()
        elif str(position).lower() in names:
            message = _("%(position)s is already being closed. Leave its row out of the file.")
            raise Invalid("under_way", message % {"position": position}, field="file")
    ListedPosition.objects.bulk_create(loaded)
    record_figures(case, LOADED(case=case, positions=loaded), actor)
    return loaded


def take_position(
    position_id: int, case_id: int | None, actor: User, *, operational: bool = False
) -> ListedPosition:
    """Lock the case, and read the position afresh."""
    take_case(Case(pk=case_id), actor, operational=operational)
    if not (position := selectors.positions().filter(pk=position_id).first()):
        raise OutOfOrder("replaced", _("A newer file has replaced this position."))
    return position


def require_step(position: ListedPosition, lots: int) -> None:
    if obstacles := OBSTACLES.gather(position.case):
        raise OutOfOrder("not_ready", " ".join(obstacles))
    if not position.open_lots:
        raise OutOfOrder("all_closed", _("Every lot of this position is closed."))
    if not 0 < lots <= position.open_lots:
        message = _("Give from 1 to %(open)s lots, which is what is still open.")
        raise Invalid("too_many_lots", message % {"open": position.open_lots}, field="lots")


def typed_price(text: str, field: str) -> Decimal:
    try:
        price = parse_price(text, places=files.PLACES)
    except Unreadable as error:
        raise Invalid.of_fields("invalid", {field: explain(error)}) from error
    if abs(price) >= files.PRICE_LIMIT:
        message = _("Give a number under %(limit)s, with at most four decimals.")
        raise Invalid("invalid", message % {"limit": f"{files.PRICE_LIMIT:,}"}, field=field)
    return price
