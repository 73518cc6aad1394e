"""Mail to clients. Each letter has the link to the client's own page."""

from typing import Any

from django.db import transaction
from django.dispatch import receiver
from django.utils.translation import gettext_noop

from cases.models import Deadline
from cases.signals import deadline_news
from groundwork.phrases import Phrase, Sentence
from groundwork.roles import STAFF, require_role
from members.mailing.outbox import send_mail
from members.models import User
from oversight import audit
from proceedings.porting.models import Client, Porting
from proceedings.porting.standing import Book, Standing
from proceedings.porting.steps import take_porting

SUBJECT = Phrase("porting.mail", gettext_noop("Default of your clearing member %(defaulter)s"))
REMINDER = Phrase(
    "porting.reminder",
    gettext_noop(
        "To %(client)s: your general clearing member %(defaulter)s is in permanent default in "
        "%(service)s. %(news)s"
    ),
)
MAY_PORT = Phrase(
    "porting.may_port",
    gettext_noop(
        "You are listed as not in default, and may move all your positions to another general "
        "clearing member. Apply by %(apply_by)s, and have its consent by %(complete_by)s."
    ),
)
IN_DEFAULT = Phrase(
    "porting.in_default",
    gettext_noop("You are listed as in default. The CCP will close out all your contracts."),
)
SEE_PAGE = Phrase("porting.see_page", gettext_noop("Your page shows how your positions stand."))
LINK_RENEWED = Phrase(
    "porting.link_renewed",
    gettext_noop("Sent %(client)s a new link at %(email)s. Its earlier link no longer works."),
)


def write(client: Client, body: Sentence) -> None:
    subject = SUBJECT(defaulter=client.case.defaulter)
    send_mail(to=client.email, subject=subject, body=body, link=client.secret_url)


def reminder(standing: Standing) -> Sentence:
    """Annex 8."""
    client, case = standing.client, standing.book.case
    news = IN_DEFAULT() if client.defaulting else SEE_PAGE()
    if client.is_waiting:
        news = MAY_PORT(apply_by=standing.apply_by, complete_by=standing.complete_by)
    return REMINDER(client=client.name, defaulter=case.defaulter, service=case.service, news=news)


@receiver(deadline_news)
def _tell_those_who_owe_it(deadline: Deadline, news: Sentence, **_kwargs: Any) -> None:
    for porting in Porting.objects.filter(pk=deadline.case_id):
        for standing in Book(porting).waiting:
            if standing.owes(deadline.key):
                write(standing.client, news)


@transaction.atomic
def renew_link(*, actor: User, client: Client, email: str) -> Client:
    require_role(actor, STAFF)
    standing = Book(take_porting(client.porting_id)).of(client)
    client = standing.client
    client.email, client.link_version = email, client.link_version + 1
    client.save()
    write(client, reminder(standing))
    audit.record(LINK_RENEWED(client=client, email=email), actor=actor, case_id=client.porting_id)
    return client
