"""Each notice to a member is also mailed to its people. No amount goes by mail."""

from collections.abc import Collection
from typing import Any

from django.dispatch import receiver
from django.utils.translation import gettext_noop

from groundwork.phrases import Phrase, Sentence
from members.mailing.models import Mail
from members.mailing.outbox import draft
from members.models import User
from members.signals import notified

SUBJECT = Phrase("mail.notice.subject", gettext_noop("Default auctions: a notice from the CCP"))
WITHHELD = Phrase("mail.withheld", gettext_noop("[see the site]"))
ONLY_ON_THE_SITE = Phrase(
    "mail.notice.body", gettext_noop("Your institution has a new notice. Sign in to read it.")
)

# Other plain values stay out: a reason that someone typed may quote a price.
REFERENCES = {"case", "round", "lot", "portfolio", "version"}
HARMLESS_KINDS = {"time", "date", "name", "label"}


def for_mail(notice: Sentence) -> Sentence:
    """A notice with an amount stays out whole, since its very wording tells a price's sign."""
    if _has_money(notice.data):
        return ONLY_ON_THE_SITE()
    hidden = {name: WITHHELD() for name, value in notice.data.items() if not _may_go(name, value)}
    return Sentence(notice.code, notice.data | WITHHELD(**hidden).data)


def _has_money(value: Any) -> bool:
    if isinstance(value, dict):
        return "money" in value or _has_money(list(value.values()))
    return isinstance(value, list) and any(map(_has_money, value))


def _may_go(name: str, value: Any) -> bool:
    if isinstance(value, dict):
        return not HARMLESS_KINDS.isdisjoint(value)
    return name in REFERENCES or value is None


@receiver(notified)
def mail_notice(member_ids: Collection[int], sentence: Sentence, link: str, **_: Any) -> None:
    people = User.objects.filter(member__in=member_ids, is_active=True)
    body = for_mail(sentence)
    Mail.objects.bulk_create(
        draft(to=person.email, subject=SUBJECT(), body=body, link=link)
        for person in people
        if person.may_enter
    )
