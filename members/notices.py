"""Notices from the CCP to members."""

from collections.abc import Collection

from django.db.models import QuerySet

from groundwork import live
from groundwork.phrases import Sentence
from members.models import Notice, User
from members.signals import notified


def notify(member_ids: Collection[int], sentence: Sentence, *, link: str) -> None:
    Notice.objects.bulk_create(
        Notice(member_id=member_id, code=sentence.code, data=sentence.data, link=link)
        for member_id in member_ids
    )
    notified.send(Notice, member_ids=member_ids, sentence=sentence, link=link)
    live.tell(map(live.member, member_ids))


def notices_for(user: User) -> QuerySet[Notice]:
    return Notice.objects.filter(member=user.institution)


def unread_for(user: User) -> QuerySet[Notice]:
    return notices_for(user).filter(pk__gt=user.last_notice_read)


def mark_read(user: User, up_to: Notice) -> None:
    User.objects.filter(pk=user.pk, last_notice_read__lt=up_to.pk).update(last_notice_read=up_to.pk)
    user.last_notice_read = max(user.last_notice_read, up_to.pk)
