from decimal import Decimal

from members.tokens import grant_token
from tests.access.table import ANYONE, MEMBERS, OVERSEERS, SIGNED_IN, STAFF, TRADER, form, get, send
from tests.scenario import PASSWORD

API = "/api/v1"
MEMBER = "/members/<member_id>/"
HELD = MEMBER + "contributions/<service_id>/"
NAMES = {"name": "New", "name_zh": "新"}
SERVICE = {"code": "NEW", "product": "irs", **NAMES}
# Not a list, which the tests of bad input would empty: to hold none is allowed.
AUTHORITIES = {"authorities": ("bonds",), "reason": "Asked for"}
AMOUNTS = {"fund": Decimal(5), "supplementary": Decimal(5)}
SIGN_IN = {"username": "traderA", "password": PASSWORD}

ROUTES = [
    get(ANYONE, "/sign-in/", timeless=True),
    send("POST", ANYONE, "/sign-in/", data=SIGN_IN, status=302, timeless=True),
    send("POST", ANYONE, "/sign-out/", timeless=True),
    get(SIGNED_IN, API + "/me/", "/tokens/", API + "/tokens/", timeless=True),
    send("POST", SIGNED_IN - MEMBERS, "/tokens/", data={"label": "Desk"}, timeless=True),
    send("POST", TRADER, "/tokens/<token_id>/revoke/", timeless=True),
    send("DELETE", TRADER, API + "/tokens/<token_id>/", timeless=True),
    send(
        "POST",
        TRADER,
        "/tokens/<token_id>/collect/",
        API + "/tokens/<token_id>/secret/",
        timeless=True,
    ),
    form(STAFF, MEMBER + "authorities/", API + MEMBER + "authorities/", AUTHORITIES, timeless=True),
    get(MEMBERS, "/notices/", API + "/notices/"),
    get(OVERSEERS, API + "/services/", timeless=True),
    get(OVERSEERS, "/members/", API + "/members/", shows=("bidder", "winner"), timeless=True),
    get(OVERSEERS, MEMBER, API + MEMBER, shows=("bidder",), timeless=True),
    form(STAFF, "/services/new/", API + "/services/", SERVICE, timeless=True),
    form(STAFF, "/members/new/", API + "/members/", {"code": "NEW", **NAMES}, timeless=True),
    form(STAFF, MEMBER + "name/", API + MEMBER, NAMES, method="PATCH", timeless=True),
    form(STAFF, HELD, API + HELD, AMOUNTS, method="PUT", timeless=True),
    form(STAFF, HELD + "end/", API + HELD, method="DELETE", timeless=True),
]


def set_up(world):
    trader = world.people["trader"]
    world.arguments |= {
        "member_id": trader.member_id,
        "service_id": world.scenario.service.pk,
        "token_id": grant_token(owner=trader, label="Old desk").pk,
    }
