from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from groundwork.clock import ClockTimestamp
from groundwork.figures import ccp_name
from groundwork.phrases import Sentence, Worded
from members import cipher


class Mail(Worded):
    """A mail that is owed, or was sent. Its own sentence is the body."""

    class State(models.TextChoices):
        WAITING = "waiting", _("Waiting to be sent")
        SENT = "sent", _("Sent")
        FAILED = "failed", _("Not delivered")
        HELD = "held", _("Kept in the demo's outbox")

    to = models.EmailField()
    subject_code = models.CharField(max_length=60)
    subject_data = models.JSONField(default=dict, blank=True)
    # A link may be the key to an account.
    encrypted_link = models.TextField(blank=True)
    state = models.CharField(max_length=10, choices=State, default=State.WAITING)
    queued_at = models.DateTimeField(db_default=ClockTimestamp())
    due_at = models.DateTimeField(db_default=ClockTimestamp())
    sent_at = models.DateTimeField(null=True, blank=True)
    attempts = models.PositiveIntegerField(default=0)
    error = models.TextField(blank=True)

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["due_at"], condition=Q(state="waiting"), name="mail_owed")]

    @property
    def link(self) -> str:
        return cipher.decrypt(self.encrypted_link) or ""

    @property
    def subject(self) -> str:
        """On one line, whatever people typed into its parts."""
        subject = Sentence(self.subject_code, self.subject_data)
        wordings = []
        for language, _name in settings.LANGUAGES:
            with translation.override(language):
                wordings.append(" ".join(str(subject).split()))
        return " / ".join(dict.fromkeys(wordings))

    @property
    def text(self) -> str:
        """In every language, since the site does not know which its reader prefers."""
        address = settings.SITE_URL + link if (link := self.link) else ""
        parts = []
        for language, _name in settings.LANGUAGES:
            with translation.override(language):
                parts.append("\n\n".join(filter(None, [str(self), address, ccp_name()])))
        return "\n\n----\n\n".join(parts) + "\n"
