"""What only the demo may do."""

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from bidding.locks import lock_round
from bidding.models import Phase, Round
from bidding.steps import require_phase
from groundwork import live
from groundwork.locks import lock_case
from groundwork.phrases import Phrase
from members.models import User
from oversight import audit

CLOSED_EARLY = Phrase(
    "demo.closed_early", gettext_noop("Closed round %(round)s early, by the demo's shortcut.")
)


def require_demo() -> None:
    if not settings.DEMO_MODE:
        raise PermissionDenied("The demo's shortcuts need DEMO_MODE.")


@transaction.atomic
def close_now(round: Round, actor: User) -> None:
    require_demo()
    lock_case(round.case_id)
    round = lock_round(round.pk)
    require_phase(round, Phase.OPEN, rule=_("Only an open window can be closed."))
    round.closes_at = round.now
    round.save(update_fields=["closes_at"])
    audit.record(CLOSED_EARLY(round=round), actor=actor, case_id=round.case_id)
    invited = round.invitations.values_list("member", flat=True)
    live.tell([*live.REVIEWERS, *map(live.member, invited)], case_id=round.case_id)
