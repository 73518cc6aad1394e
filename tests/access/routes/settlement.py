from datetime import date, timedelta
from decimal import Decimal

from tests.access.table import (
    ANYONE,
    DECIDED,
    DMG,
    MEMBERS,
    OVERSEERS,
    RIVAL,
    SIGNED_IN,
    STAFF,
    form,
    get,
)

API = "/api/v1"
NOTICE = "/award-notices/<notice_id>/"
PORTFOLIO = "/portfolios/<portfolio_id>/"
TRANSFERS = "/cases/<case_id>/award-transfers.<extension>"
TRADES = NOTICE + "trades.<extension>"
PUBLICATION = "/publications/<publication_id>/"
OWN = {"using": {"notice_id": "award_notice_id"}}
SETTLERS = STAFF & DECIDED
REASON = {"reason": "Agreed"}
PAYMENT = {"amount": Decimal("1.00"), "reference": "P-1"}
SALE = {"kind": "redemption", "amount": Decimal("1.00"), "date": date(2026, 1, 5), **REASON}
TERMINATION = {"price": Decimal("-1.00"), "date": date(2026, 1, 5), **REASON}
DAY = {"date": date(2099, 3, 7), "is_business_day": True, **REASON}


def deadline(world):
    return {"deadline": world.scenario.round.now + timedelta(minutes=30), **REASON}


def out_of_turn(allowed, page, endpoint, data, **options):
    """The world is never at this step, so staff get as far as a 409. Others stop before it."""
    shown, *sent = form(allowed, page, API + endpoint, data, status=409, **options)
    return [*get(allowed, shown.path, **options), *sent]


def on_portfolio(page, endpoint, data):
    return out_of_turn(STAFF, PORTFOLIO + page, PORTFOLIO + endpoint, data, timeless=True)


ROUTES = [
    get(OVERSEERS | MEMBERS, "/award-notices/", API + "/award-notices/"),
    get((OVERSEERS | RIVAL) & DECIDED, NOTICE, API + NOTICE, shows=("winning price",), **OWN),
    form(SETTLERS, NOTICE + "transfer/", API + NOTICE + "transfer/", {"reference": "T-1"}, **OWN),
    form(SETTLERS, NOTICE + "deadline/", API + NOTICE + "deadline/", deadline, **OWN),
    out_of_turn(SETTLERS, NOTICE + "payment/", NOTICE + "payment/", PAYMENT, **OWN),
    out_of_turn(SETTLERS, NOTICE + "strike-out/", NOTICE + "striking-out/", REASON, **OWN),
    out_of_turn(SETTLERS, NOTICE + "default/", NOTICE + "default/", REASON, **OWN),
    get(OVERSEERS & DECIDED, TRADES, API + TRADES, status=409, **OWN),
    get(OVERSEERS, TRANSFERS, API + TRANSFERS),
    on_portfolio("termination-notice/", "termination-notice/", {"date": DAY["date"], **REASON}),
    on_portfolio("termination/", "termination/", TERMINATION),
    on_portfolio("collateral-sale/", "collateral-sales/", SALE),
    on_portfolio("collateral-return/", "collateral-return/", REASON),
    get(OVERSEERS | DMG, API + PORTFOLIO + "close-outs/", timeless=True),
    get(ANYONE, "/publications/", API + "/publications/"),
    get(ANYONE, PUBLICATION, API + PUBLICATION, status=404, timeless=True),
    get(SIGNED_IN, "/calendar/", API + "/calendar/", timeless=True),
    form(STAFF, "/calendar/correct/", API + "/calendar/", DAY, timeless=True),
]


def set_up(world):
    notice = world.scenario.lot.award_notices.first()
    world.arguments |= {"award_notice_id": notice.pk if notice else 0, "publication_id": 0}
