"""How a session ends: when its owner has been idle, or at once when it is taken away."""

from datetime import datetime, timedelta

from django.conf import settings
from django.contrib.auth import SESSION_KEY
from django.contrib.sessions.backends import db
from django.contrib.sessions.models import Session
from django.utils import timezone

from groundwork import live
from groundwork.prepared import Argument, Select, Statement, execute
from members.models import User

_SESSION = Select(lambda: Session.objects.filter(pk=Argument(1, text=True)))
_PROLONG = Statement(
    "UPDATE django_session SET expire_date = $3 WHERE session_key = $1 AND expire_date >= $2 "
    "RETURNING true"
)


class SessionStore(db.SessionStore):
    """Django's sessions in the database, read by a prepared query."""

    expires_at: datetime | None = None

    def _get_session_from_db(self) -> Session | None:
        key = self.session_key or ""
        session = _SESSION.first(key) if key.isalnum() else None
        if session is None or session.expire_date <= timezone.now():
            self._session_key = None
            return None
        self.expires_at = session.expire_date
        return session


def prolong(store: SessionStore) -> None:
    """Django would save the session after the view, and fail a finished bid if it had ended."""
    now, idle = timezone.now(), timedelta(seconds=settings.SESSION_COOKIE_AGE)
    # Most requests come so soon after another that they need not write.
    if store.expires_at is None or store.expires_at <= now + idle * 0.98:
        execute((_PROLONG, [store.session_key or "", now, now + idle]))


def seconds_left(key: str | None) -> float:
    session = Session.objects.filter(pk=key or "").first()
    return max(0, (session.expire_date - timezone.now()).total_seconds()) if session else 0


def owner_id(session: Session) -> int | None:
    return int(found) if (found := session.get_decoded().get(SESSION_KEY)) else None


def end_sessions(user: User, *, but: str | None = None) -> None:
    """A socket that is told to look again finds its session gone, and closes."""
    current = Session.objects.filter(expire_date__gt=timezone.now()).exclude(pk=but or "")
    keys = [session.pk for session in current.iterator() if owner_id(session) == user.pk]
    Session.objects.filter(pk__in=keys).delete()
    live.tell([live.person(user.pk)])
