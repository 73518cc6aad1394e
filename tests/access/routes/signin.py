from urllib.parse import parse_qs, urlsplit

from groundwork.roles import Role
from members.signin.links import send_password_link
from tests.access.table import ANYONE, OVERSEERS, SIGNED_IN, STAFF, form, get, send
from tests.scenario import PASSWORD

API = "/api/v1"
NOBODY = frozenset()
ACCOUNT = "/accounts/<account_id>/"
STEP = ACCOUNT + "<account_step>/"
DETAILS = {"name": "New", "name_zh": "新", "email": "new@example.invalid", "employer": "Invented"}
NEW_ACCOUNT = {"username": "new", "role": "dmg", **DETAILS}
NEW_PASSWORD = {"password": "a long and novel phrase", "again": "a long and novel phrase"}


def by_link(world):
    return {"key": world.arguments["password_key"], **NEW_PASSWORD}


ROUTES = [
    # These need a password just given, a link, or the demo. `tests/members/signin` has those.
    get(NOBODY, "/sign-in/code/", "/password/set/", "/outbox/", timeless=True),
    send("POST", NOBODY, "/sign-in/code/", status=200, timeless=True),
    send("POST", ANYONE, "/password/set/", data=by_link, timeless=True),
    get(SIGNED_IN, "/security/", "/security/app/", "/session/", "/session/unsent/", timeless=True),
    send(
        "POST", SIGNED_IN, "/security/", data={"current": PASSWORD, **NEW_PASSWORD}, timeless=True
    ),
    # Whoever has not been shown a key is sent to see one.
    send("POST", SIGNED_IN, "/security/app/", timeless=True),
    get(STAFF, "/mail/", API + "/mail/", timeless=True),
    get(OVERSEERS, "/accounts/", API + "/accounts/", timeless=True),
    form(STAFF, "/accounts/new/", API + "/accounts/", NEW_ACCOUNT, timeless=True),
    form(STAFF, ACCOUNT, API + ACCOUNT, DETAILS, method="PATCH", timeless=True),
    form(STAFF, STEP, API + STEP, timeless=True),
]


def set_up(world):
    newcomer = world.scenario.account("newcomer", Role.AUDITOR)
    link = send_password_link(user=newcomer, actor=None)
    world.arguments |= {
        "account_id": newcomer.pk,
        "account_step": "suspend",
        "password_key": parse_qs(urlsplit(link).query)["key"][0],
    }
