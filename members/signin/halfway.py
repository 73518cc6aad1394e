"""Someone who has given a password and no code yet. To the rest of the site they are a stranger."""

from django.contrib.auth import logout
from django.http import HttpRequest

from members import cipher
from members.models import User
from members.signin.second_factor import new_key

HALFWAY = "halfway"
OFFERED_KEY = "offered_key"
SECONDS = 10 * 60


def begin(request: HttpRequest, user: User) -> None:
    if request.user.is_authenticated:
        logout(request)
    request.session.cycle_key()
    request.session.pop(OFFERED_KEY, None)
    request.session[HALFWAY] = cipher.encrypt(f"{user.pk} {user.get_session_auth_hash()}")


def person(request: HttpRequest) -> User | None:
    """None once the time is up, the password has changed, or the account is suspended."""
    if not (held := cipher.decrypt(request.session.get(HALFWAY, ""), seconds=SECONDS)):
        return None
    user_id, password_mark = held.split()
    user = User.objects.get(pk=user_id)
    return user if user.may_enter and user.get_session_auth_hash() == password_mark else None


def offered_key(request: HttpRequest) -> str:
    """The same until it is taken, so that a slip in the code does not mean scanning again."""
    if not (key := cipher.decrypt(request.session.get(OFFERED_KEY, ""))):
        request.session[OFFERED_KEY] = cipher.encrypt(key := new_key())
    return key


def end(request: HttpRequest) -> None:
    request.session.pop(HALFWAY, None)
    request.session.pop(OFFERED_KEY, None)
