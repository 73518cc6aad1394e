from django.conf import settings
from django.db import models
from django.urls import reverse

from groundwork.clock import ClockTimestamp
from groundwork.phrases import Sentence


class RosterImport(models.Model):
    """A file that was read and previewed. Applying it makes the previewed changes, or none."""

    rows = models.JSONField()
    preview = models.JSONField()
    warnings = models.JSONField()
    uploader = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    uploaded_at = models.DateTimeField(db_default=ClockTimestamp())
    applied_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"R{self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("roster-preview", args=[self.pk])

    @property
    def changes(self) -> list[Sentence]:
        return [Sentence(**stored) for stored in self.preview]
