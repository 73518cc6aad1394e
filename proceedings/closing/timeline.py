"""A case's milestones, picked from its audit trail. No bid's price or bidder is among them."""

from dataclasses import dataclass
from datetime import datetime

from django.db.models import Q
from django.utils.translation import gettext_noop

from bidding import announcing, deciding, running, unsealing
from bidding.settlement import collateral, terminating
from cases.models import Case
from cases.slots import MILESTONES
from groundwork.phrases import Phrase, Sentence
from losses import calls, finality, jobs, recoveries
from oversight.approvals import SETTLED
from oversight.models import AuditEntry, Proposal
from portfolios.services import LOADED

APPROVED = SETTLED[Proposal.State.APPROVED]
LOT_SOLD = Phrase("milestone.sold", gettext_noop("Bids were accepted for %(lot)s."))

MILESTONES.update(
    (announcing.ANNOUNCE, running.EXTEND, running.CANCEL, unsealing.UNSEAL, deciding.FAILED),
    (terminating.TERMINATE, collateral.SELL, collateral.RETURN),
    (jobs.STARTED, finality.MAKE_FINAL, calls.MAKE_CALLS, recoveries.RECORD),
)
# These entries say more than a timeline may, or needs to.
SHORTENED = {
    deciding.SOLD.code: LOT_SOLD,
    deciding.SOLD_IN_PARTS.code: LOT_SOLD,
    LOADED.code: Phrase("milestone.loaded", gettext_noop("Loaded portfolio %(portfolio)s.")),
}


@dataclass(frozen=True)
class Milestone:
    at: datetime
    code: str
    text: str


def timeline(case: Case) -> list[Milestone]:
    codes = [*(phrase.code for phrase in MILESTONES), *SHORTENED]
    wanted = Q(code__in=codes) | Q(code=APPROVED.code, data__step__code__in=codes)
    entries = AuditEntry.objects.filter(wanted, case_id=case.pk).order_by("id")
    return [_milestone(entry) for entry in entries]


def _milestone(entry: AuditEntry) -> Milestone:
    sentence = entry.sentence
    code = sentence["step"].code if entry.code == APPROVED.code else entry.code
    if short := SHORTENED.get(entry.code):
        sentence = Sentence(short.code, entry.data)
    return Milestone(entry.at, code, str(sentence))
