"""A case as one signed file. A lot's bids are in it only once the lot is decided."""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.utils.translation import gettext_noop, override

from bidding import proofs
from bidding.deciding import DECIDE
from bidding.models import Bid, Lot, Round
from bidding.receipts import open_receipt
from bidding.results import result_of
from bidding.sealing import BrokenSeal
from bidding.unsealing import DISQUALIFIED
from cases.models import Case
from groundwork import clock
from groundwork.locks import lock_case
from groundwork.phrases import Phrase
from groundwork.roles import AUDITORS, require_role
from losses.models import AllocationJob
from members.models import Member, User
from oversight import audit
from oversight.models import AuditEntry, Proposal

EXPORTED = Phrase(
    "look.export", gettext_noop("Exported the case, with every bid on its decided lots.")
)

Json = dict[str, Any]
# What `portfolios.quotes.cash` reads.
QUOTING = ("quote", "lowest_wins", "repo_amount", "repo_days")
LINE = ("tier", "payer", "portfolio", "step", "amount")


def export_for(user: User, case: Case) -> Json:
    require_role(user, AUDITORS)
    audit.record_look(EXPORTED(), actor=user, case_id=case.pk)
    return export(case)


@transaction.atomic
def export(case: Case) -> Json:
    """The caller answers for who gets to see it."""
    lock_case(case.pk)
    case.refresh_from_db()
    defaults = Case.objects.filter(service=case.service_id, kind=Case.Kind.MEMBER)
    content = {
        "case": case.reference,
        "kind": case.kind,
        "defaulter": case.defaulter.code,
        "exported_at": _plain(clock.now()),
        "survivors": [
            {"member": row.member.code, **_pick(row, "fund", "supplementary")}
            for row in case.survivors.select_related("member")
        ],
        "defaults": [
            {"member": row.defaulter.code, **_pick(row, "permanent_at", "discarded_at")}
            for row in defaults.exclude(permanent_at=None).select_related("defaulter")
        ],
        "portfolios": [
            _pick(portfolio, "name", "account", "volume", *QUOTING)
            | {"close_outs": [_pick(row, "volume", "amount") for row in portfolio.close_outs.all()]}
            for portfolio in case.portfolios.prefetch_related("close_outs")
        ],
        "rounds": [_round(round) for round in case.rounds.order_by("number")],
        "parts": [
            _pick(part, "id", "volume", "settled_value", "value", "costs", "unpaid")
            | {"portfolio": part.portfolio and part.portfolio.name}
            | {"proceeds": None if part.portfolio else _plain(part.proceeds)}
            for part in result_of(case).parts
        ],
        "allocations": [
            _allocation(job)
            for job in case.allocation_jobs.select_related("allocation").order_by("version")
        ],
        "trail": list(_trail(case)),
    }
    return proofs.sign(proofs.CASE, content)


def _plain(value: Any) -> Any:
    if isinstance(value, datetime):
        return proofs.timestamp(value)
    return f"{value:f}" if isinstance(value, Decimal) else value


def _pick(row: object, *names: str) -> Json:
    return {name: _plain(getattr(row, name)) for name in names}


def _round(round: Round) -> Json:
    barred = Member.objects.filter(pk__in=DISQUALIFIED.gather(round) if round.is_unsealed else [])
    return {
        "round": round.pk,
        **_pick(round, "number", "reference", "state", "opens_at", "closes_at", "closing_record"),
        "invited": list(round.invitations.values_list("member__code", flat=True)),
        "disqualified": sorted(barred.values_list("code", flat=True)),
        "lots": [
            {
                "lot": lot.pk,
                "portfolio": lot.portfolio.name,
                "terms": _pick(lot, "volume", *Lot.FIELDS),
                "outcome": lot.outcome or None,
                **(_decided(lot) if lot.outcome else {}),
            }
            for lot in round.lots.select_related("portfolio")
        ],
    }


def _decided(lot: Lot) -> Json:
    bids = list(lot.bids.select_related("member", "sender", "confirmer"))
    references = {bid.pk: str(bid.reference) for bid in bids}
    return {
        "receipts": [_receipt(bid) for bid in bids],
        "ranking": [
            {"bid": references.get(row.bid_id), **_pick(row, "pseudonym", "price", "volume")}
            for row in lot.ranking.all()
        ],
        "overlooked": [
            {"member": row.member.code, **_pick(row, "price", "received_at")}
            for row in lot.overlooked.select_related("member")
        ],
        "decision": _decision(lot),
        "awards": [
            {
                "bid": references.get(award.ranked.bid_id),
                "member": award.member.code,
                **_pick(award, "price", "volume", "amount"),
                "forfeited": hasattr(award, "forfeit"),
            }
            for award in lot.awards.select_related("ranked", "member", "forfeit").order_by("id")
        ],
    }


def _receipt(bid: Bid) -> Json:
    """An altered bid must not keep the rest of the evidence from the auditor."""
    try:
        return open_receipt(bid).document
    except BrokenSeal:
        return {"broken": str(bid.reference), "digest": bid.digest}


def _decision(lot: Lot) -> Json | None:
    case = lot.round.case
    approved = Proposal.objects.filter(
        case_id=case.pk, data__lot_id=lot.pk, state=Proposal.State.APPROVED
    )
    if proposal := approved.filter(code=DECIDE.code).first():
        decided = proposal.sentence["decision"].data
    elif case.kind == Case.Kind.LINKED and (proposal := approved.first()):
        # The other CCP picks the bid, and two staff approve the end-of-day check (Art. 45).
        decided = {"pseudonym": lot.awards.values_list("ranked__pseudonym", flat=True).first()}
    else:
        return None
    return {
        **{name: decided.get(name) for name in ("pseudonym", "cutoff")},
        "proposer": proposal.proposer.username,
        "approver": proposal.decider and proposal.decider.username,
        **_pick(proposal, "decided_at", "reason"),
    }


def _allocation(job: AllocationJob) -> Json:
    if not (stored := getattr(job, "allocation", None)):
        return {"version": job.version, "input": job.input, "result": None}
    result = {
        **_pick(stored, "rulebook_version", "total_loss", "uncovered"),
        "lines": [list(map(_plain, line)) for line in stored.lines.values_list(*LINE)],
        "charges": {
            code: _plain(charge)
            for code, charge in stored.statements.values_list("member__code", "charge")
        },
    }
    return {"version": job.version, "input": stored.input, "result": result}


def _trail(case: Case) -> Iterator[Json]:
    entries = AuditEntry.objects.filter(case_id=case.pk).select_related("actor").order_by("id")
    with override("en"):
        for entry in entries:
            yield _pick(entry, "id", "at", "kind", "code", "data") | {
                "actor": entry.actor and entry.actor.username,
                "text": str(entry),
            }
