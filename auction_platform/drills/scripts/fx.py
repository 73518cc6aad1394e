"""FX forwards, split by currency. The dollars are hedged and sold, and the euros terminated."""

from django.utils import timezone

from auction_platform.drills.figures import Institution, Portfolio
from auction_platform.drills.figures import millions as m
from auction_platform.drills.files import forward, fx_file
from auction_platform.drills.plans import hedge, split
from auction_platform.drills.rounds import Round, hold_round
from auction_platform.drills.settlement import close_out, settle
from auction_platform.drills.steps import Drill

DEFAULTER = Institution("ICICLE", "Icicle Bank", m("2"))
COMPASS = Institution("COMPASS", "Cork Compass Bank", m("9"))
MARBLE = Institution("MARBLE", "Glass Marble Securities", m("7"))
SNAIL = Institution("SNAIL", "Garden Snail Bank", m("4"))

BOOK = Portfolio("FX", "house", settled_value=m("-20"), value=m("-38.5"), risk=m("7"))
EUROS = Portfolio("FX-1", "house", settled_value=m("5"), value=m("1.5"), risk=m("2"))
DOLLARS = Portfolio("FX-2", "house", settled_value=m("-25"), value=m("-40"), risk=m("5.5"))
TRADES = (
    forward("USD/CNY", m("300"), "7.2150", months=3),
    forward("USD/CNY", m("-80"), "7.1875", months=6),
    forward("EUR/CNY", m("50"), "7.9500", months=3),
)


def bids(round: Round) -> None:
    round.accept_terms(COMPASS, MARBLE)
    round.bid(COMPASS, DOLLARS, m("-41.87654321"))
    round.bid(MARBLE, DOLLARS, m("-42.6"))
    round.bid(MARBLE, EUROS, m("0.1"))


def play(drill: Drill) -> None:
    drill.add_service("FX", "Foreign exchange", product="fx")
    drill.admit(COMPASS, MARBLE, SNAIL)
    drill.open_case(
        DEFAULTER,
        timezone.localdate(),
        house_margin=m("10"),
        house_unpaid=m("0.8"),
        disclosed_reserve=m("30"),
        first_tranche=m("3"),
        remaining_reserve=m("27"),
    )
    drill.load(BOOK, fx_file(BOOK, *TRADES))
    split(drill, BOOK, "currency", EUROS, DOLLARS)
    cover = fx_file(DOLLARS, forward("USD/CNY", m("-200"), "7.1020", months=3))
    hedge(drill, DOLLARS, cover, agent=COMPASS, cost=m("0.35"), risk=m("1.8"))

    round = hold_round(drill, [DOLLARS, EUROS], bids)
    round.unseal()
    round.sell(DOLLARS)
    round.fail(EUROS, "The only bid is far under the value.")
    close_out(drill, EUROS, m("1.25"))
    settle(drill)
