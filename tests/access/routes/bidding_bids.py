from decimal import Decimal
from uuid import uuid4

from bidding.drafts import seal_draft
from bidding.models import Draft
from bidding.offers import Offer
from bidding.prices import Reading
from groundwork.roles import Role
from tests.access.planted import HAS_BIDS, PORTFOLIO, REPLACED
from tests.access.table import (
    ANYONE,
    AUDITOR,
    BIDDERS_PEOPLE,
    DECIDED,
    INVITED,
    MEMBERS,
    OPEN,
    TRADER,
    TRADERS,
    get,
    send,
)

LOT = "/lots/<lot_id>/"
API = "/api/v1" + LOT
BID = "/bids/<reference>/"
PRICE = {"price": Decimal(-7)}
MEANT = {**PRICE, "override": True}
KEY = {"key": "drawn-by-the-form"}
OWNERS = BIDDERS_PEOPLE & HAS_BIDS
ROUND = "/rounds/<round_id>/"
API_ROUND = "/api/v1" + ROUND
DRAFT = "/drafts/<reference>/"
OF_DRAFT = {"reference": "draft_reference"}
FILE = {"file": f"Lot,Price\n{PORTFOLIO},-7\n".encode()}


def confirmation(world):
    return {"bids": f"{world.arguments['lot_id']}:-7:", "override": True, **KEY}


def rows(world):
    return {"bids": [{"lot": world.arguments["lot_id"], "price": "-7"}]}


ROUTES = [
    get(TRADERS, LOT + "bid/", ROUND + "bids/confirm/", status=302),
    get(TRADERS & OPEN, ROUND + "bids/upload/"),
    get(INVITED, ROUND + "bids/template.<extension>"),
    get(TRADERS, LOT + "withdraw/"),
    send("POST", TRADERS, API + "bid-preview/", data=PRICE),
    send("POST", TRADERS & OPEN, LOT + "bid/", data=PRICE),
    send("POST", TRADERS & OPEN, ROUND + "bids/confirm/", data=confirmation),
    send(
        "POST", TRADERS & OPEN, ROUND + "bids/upload/", API_ROUND + "bid-file-preview/", data=FILE
    ),
    send("POST", TRADERS & OPEN, API_ROUND + "bid-preview/", data=rows),
    send(
        "POST",
        TRADERS & OPEN,
        API_ROUND + "bids/",
        data=lambda world: rows(world) | {"override": True},
    ),
    get(TRADER & HAS_BIDS, BID + "withdraw/"),
    send("POST", TRADER & OPEN, BID + "withdraw/", data=KEY),
    get(MEMBERS, "/api/v1/drafts/"),
    get(OWNERS, DRAFT, "/api/v1" + DRAFT, using=OF_DRAFT, shows=("replaced price",)),
    send(
        "POST",
        TRADER & OPEN,
        DRAFT + "confirm/",
        "/api/v1" + DRAFT + "confirmation/",
        using=OF_DRAFT,
    ),
    send("POST", TRADER & HAS_BIDS, DRAFT + "discard/", using=OF_DRAFT),
    send("DELETE", TRADER & HAS_BIDS, "/api/v1" + DRAFT, using=OF_DRAFT),
    send("POST", TRADERS & OPEN, API + "bids/", data=MEANT),
    send("POST", TRADERS & OPEN, LOT + "withdraw/", data=KEY),
    send("POST", TRADERS & OPEN, API + "withdrawal/"),
    get(INVITED | AUDITOR & DECIDED, API + "bids/", shows=("replaced price", "winning price")),
    get(OWNERS, BID, BID + "receipt.json", "/api/v1" + BID, shows=("bidder", "losing price")),
    get(ANYONE, "/api/v1/keys/", timeless=True),
]


def set_up(world):
    """A draft by the trader's colleague."""
    s, member = world.scenario, world.people["trader"].member
    world.arguments["draft_reference"] = uuid4()
    if ("trader", world.phase) in HAS_BIDS:
        colleague = s.account("drafter", Role.TRADER, member=member)
        draft = Draft(
            round=s.round, member=member, sender=colleague, channel="api", idempotency_key="drafted"
        )
        seal_draft(draft, [Reading(s.lot, Offer(REPLACED))], override=True)
        draft.save()
        world.arguments["draft_reference"] = draft.reference
