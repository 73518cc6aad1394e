from decimal import Decimal

from tests.access.planted import HAS_BIDS
from tests.access.table import (
    ANYONE,
    AUDITOR,
    BIDDERS_PEOPLE,
    DECIDED,
    INVITED,
    OPEN,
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

ROUTES = [
    get(TRADERS, LOT + "bid/", LOT + "bid/confirm/", status=302),
    get(TRADERS, LOT + "withdraw/"),
    send("POST", TRADERS, API + "bid-preview/", data=PRICE),
    send("POST", TRADERS & OPEN, LOT + "bid/", data=PRICE),
    send("POST", TRADERS & OPEN, LOT + "bid/confirm/", data=MEANT | KEY),
    send("POST", TRADERS & OPEN, API + "bids/", data=MEANT),
    send("POST", TRADERS & OPEN, LOT + "withdraw/", data=KEY),
    send("POST", TRADERS & OPEN, API + "withdrawal/"),
    get(INVITED | AUDITOR & DECIDED, API + "bids/", shows=("replaced price", "winning price")),
    get(OWNERS, BID, BID + "receipt.json", "/api/v1" + BID, shows=("bidder", "losing price")),
    get(ANYONE, "/api/v1/keys/", timeless=True),
]
