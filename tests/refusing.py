"""Asserting that a service, or the database itself, refuses."""

from contextlib import contextmanager

import pytest
from django.db import IntegrityError, transaction

from groundwork.refusals import Refusal
from oversight.models import AuditEntry


@contextmanager
def refused(code, status=None, *, saying=""):
    """Every change writes to the audit trail, so an unchanged trail shows that none was made."""
    entries = AuditEntry.objects.count()
    with pytest.raises(Refusal) as caught:
        yield caught
    assert caught.value.code == code
    assert saying in caught.value.message
    assert status in (None, caught.value.status)
    assert AuditEntry.objects.count() == entries


@contextmanager
def refused_by_database(message):
    with pytest.raises(IntegrityError, match=message), transaction.atomic():
        yield
