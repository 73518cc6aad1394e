import re

from django.core.signing import BadSignature
from django.db.models import QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404

from groundwork import clock
from members.models import User
from members.paperwork.kinds import KINDS, Guest, Kind
from members.paperwork.models import Paper


def kinds_for(user: User | None) -> list[Kind]:
    return [
        kind for kind in KINDS.values() if (user.role in kind.filers if user else kind.reply_to)
    ]


def blank_for(user: User | None, code: str, key: str = "") -> tuple[Kind, Guest | None]:
    """A kind that this person may fill in, and who they are if `key` invites them."""
    kind = KINDS.get(code)
    if kind and kind.invitation and user is None:
        return kind, kind.invitation.behind(key)
    if kind is None or kind not in kinds_for(user):
        raise Http404
    return kind, None


def papers_for(user: User) -> QuerySet[Paper]:
    """Staff see a form from its first scan on: before that, anyone may have typed anything."""
    papers = Paper.objects.select_related("member")
    if user.oversees:
        return papers.filter(scans__isnull=False).distinct()
    if user.member_id is None:
        return papers.none()
    return papers.filter(member=user.member_id, kind_code__in=[k.code for k in kinds_for(user)])


def paper_for(user: User, paper_id: int) -> Paper:
    return get_object_or_404(papers_for(user), pk=paper_id)


def paper_behind(key: str) -> Paper:
    number = re.match(r"[0-9]{1,9}(?=\.)", key)
    paper = get_object_or_404(Paper, pk=number[0] if number else 0, member=None)
    try:
        paper.link_signer.unsign(key)
    except BadSignature:
        raise Http404 from None
    if paper.link_ends_at and paper.link_ends_at <= clock.now():
        raise Http404
    if (guest := paper.guest) and paper.kind.invitation:
        paper.kind.invitation.behind(guest.key)
    return paper


def scan_of(paper: Paper) -> bytes:
    if paper.scan is None:
        raise Http404
    return bytes(paper.scan.content)
