"""One reminder as a deadline nears, and one when it is missed.

The reminder and the mark that it was sent commit together, under the case's lock. So a sweep that
is delivered twice sends nothing twice, and one that is lost is made up for by the next.
"""

from datetime import timedelta

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_noop

from cases.models import Deadline
from cases.selectors import standing_deadlines
from cases.signals import deadline_news
from groundwork import clock, live
from groundwork.locks import lock_case
from groundwork.phrases import Phrase
from groundwork.roles import Role
from members.mailing.notices import for_mail
from members.mailing.outbox import send_mail
from members.models import User
from members.notices import notify

Reminder = Deadline.Reminder
NOTICE = timedelta(hours=1)

SUBJECT = Phrase("mail.deadline.subject", gettext_noop("Default auctions: a deadline in %(case)s"))
WORDS = {
    Reminder.NEAR: Phrase(
        "notice.deadline_near", gettext_noop("Due at %(due_at)s in case %(case)s: %(what)s")
    ),
    Reminder.MISSED: Phrase(
        "notice.deadline_missed",
        gettext_noop("A deadline in case %(case)s was missed at %(due_at)s: %(what)s"),
    ),
}


def _owed() -> QuerySet[Deadline]:
    now = clock.now()
    near = Q(due_at__lte=now + NOTICE, reminded="")
    return standing_deadlines().filter(near | Q(due_at__lte=now, reminded=Reminder.NEAR))


def sweep() -> None:
    for case_id in set(_owed().values_list("case", flat=True)):
        with transaction.atomic():
            lock_case(case_id)
            for deadline in _owed().filter(case=case_id):
                _remind(deadline)


def _remind(deadline: Deadline) -> None:
    deadline.reminded = reminder = Reminder.MISSED if deadline.is_missed else Reminder.NEAR
    deadline.save(update_fields=["reminded"])
    news = WORDS[reminder](case=deadline.case, due_at=deadline.due_at, what=deadline.sentence)
    if deadline.member_id:
        notify([deadline.member_id], news, link=deadline.link)
    deadline_news.send(Deadline, deadline=deadline, news=news)
    if deadline.is_missed or not deadline.member_id:
        subject, link = SUBJECT(case=deadline.case), deadline.get_absolute_url()
        for officer in User.objects.filter(role=Role.STAFF, is_active=True):
            send_mail(to=officer.email, subject=subject, body=for_mail(news), link=link)
    live.tell([live.OVERSEERS], case_id=deadline.case_id)
