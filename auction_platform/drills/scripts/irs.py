"""Interest rate swaps. The house portfolio sells at once, and the clients' in a second round."""

from django.utils import timezone

from auction_platform.demo.books import swap_file
from auction_platform.drills.figures import Institution, Portfolio
from auction_platform.drills.figures import millions as m
from auction_platform.drills.rounds import Round, hold_round
from auction_platform.drills.settlement import settle
from auction_platform.drills.steps import Drill

DEFAULTER = Institution("SNOWMAN", "Snowman Bank", m("3"))
ACORN = Institution("ACORN", "Brass Acorn Bank", m("10"))
PEBBLE = Institution("PEBBLE", "Blue Pebble Securities", m("8"))
THIMBLE = Institution("THIMBLE", "Thimble Bank", m("9"))
PUDDLE = Institution("PUDDLE", "Puddle Duck Securities", m("6"))
DORMOUSE = Institution("DORMOUSE", "Dormouse Bank", m("5"))

HOUSE = Portfolio(
    "House-1", "house", settled_value=m("-71"), value=m("-96.4"), risk=m("6.3"), costs=m("0.6")
)
CLIENT = Portfolio(
    "Client-1", "client", settled_value=m("31"), value=m("22.75"), risk=m("2.1"), costs=m("0.25")
)


def first_bids(round: Round) -> None:
    round.accept_terms(ACORN, PEBBLE, THIMBLE, PUDDLE, DORMOUSE)
    round.bid(ACORN, HOUSE, m("-106"))
    round.bid(PEBBLE, HOUSE, m("-103.75"), twice=True)
    round.bid(THIMBLE, HOUSE, m("-108.2"))
    round.bid(PUDDLE, HOUSE, m("-99"))
    round.bid(ACORN, HOUSE, m("-101.31234567"))
    round.withdraw(PUDDLE, HOUSE)
    round.bid(PEBBLE, CLIENT, m("17"))
    round.bid(THIMBLE, CLIENT, m("16.5"))


def second_bids(round: Round) -> None:
    round.bid(ACORN, CLIENT, m("19.8"))
    round.bid(PEBBLE, CLIENT, m("20.9"))
    round.bid(THIMBLE, CLIENT, m("20.1"))
    round.bid(PUDDLE, CLIENT, m("18.6"))


def play(drill: Drill) -> None:
    drill.add_service("IRS", "Interest rate swaps", product="irs")
    drill.admit(ACORN, PEBBLE, THIMBLE, PUDDLE, DORMOUSE)
    drill.open_case(
        DEFAULTER,
        timezone.localdate(),
        house_margin=m("12"),
        client_margin=m("4"),
        house_unpaid=m("1.5"),
        client_receivable=m("0.2"),
        disclosed_reserve=m("50"),
        first_tranche=m("5"),
        remaining_reserve=m("45"),
    )
    for seed, portfolio in enumerate((HOUSE, CLIENT)):
        file = swap_file(seed=seed, swaps=12, value=portfolio.value, risk=portfolio.risk)
        drill.load(portfolio, file)

    first = hold_round(drill, [HOUSE, CLIENT], first_bids)
    first.bid_too_late(DORMOUSE, HOUSE, m("-97"))
    first.unseal()
    first.sell(HOUSE)
    first.fail(CLIENT, "Both bids are far under the value.")

    second = hold_round(drill, [CLIENT], second_bids)
    second.unseal()
    second.sell(CLIENT)
    settle(drill)
