"""Owing a mail. It is a row in the caller's transaction, so it needs no server to be up."""

from django.conf import settings

from groundwork.phrases import Sentence
from members import cipher
from members.mailing.models import Mail


def send_mail(*, to: str, subject: Sentence, body: Sentence, link: str = "") -> None:
    """`link` is a path on this site."""
    Mail.objects.bulk_create([draft(to=to, subject=subject, body=body, link=link)])


def draft(*, to: str, subject: Sentence, body: Sentence, link: str) -> Mail:
    return Mail(
        to=to,
        subject_code=subject.code,
        subject_data=subject.data,
        code=body.code,
        data=body.data,
        encrypted_link=cipher.encrypt(link) if link else "",
        state=Mail.State.HELD if settings.DEMO_MODE else Mail.State.WAITING,
    )
