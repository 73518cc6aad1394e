"""Bond collateral. A winner does not pay, its part is sold again, and a spare bond is returned."""

from django.utils import timezone

from auction_platform.demo.books import swap_file
from auction_platform.drills.figures import Collateral, Institution, Portfolio
from auction_platform.drills.figures import millions as m
from auction_platform.drills.files import bond_file
from auction_platform.drills.rounds import Round, hold_round
from auction_platform.drills.settlement import fail_to_pay, give_back, settle
from auction_platform.drills.steps import Drill

DEFAULTER = Institution("MAYFLY", "Mayfly Bank", m("2"))
BOBBIN = Institution("BOBBIN", "Bobbin Bank", m("8"))
CONKER = Institution("CONKER", "Conker Securities", m("6"))
MAGPIE = Institution("MAGPIE", "Magpie Securities", m("5"))

SWAPS = Portfolio("Swaps", "house", m("-12"), m("-43"), m("4"), costs=m("0.4"))
PLEDGED = Collateral(
    "Treasury", "house", m("30"), m("30"), m("0.6"), code="009901", volume=3_000, discount_rate=97
)
SPARE = Collateral(
    "Policy", "house", m("9.9"), m("9.9"), m("0.2"), code="009902", volume=1_000, discount_rate=95
)


def first_bids(round: Round) -> None:
    round.accept_terms(BOBBIN, CONKER, MAGPIE)
    round.bid(BOBBIN, SWAPS, m("-45.5"))
    round.bid(CONKER, SWAPS, m("-46.25"))
    round.ladder(MAGPIE, PLEDGED, {"99.95": 1_200})
    round.ladder(BOBBIN, PLEDGED, {"99.80": 1_000, "99.60": 1_500})


def second_bids(round: Round) -> None:
    round.ladder(CONKER, PLEDGED, {"99.5125": 700})
    round.ladder(BOBBIN, PLEDGED, {"99.45": 1_200})


def play(drill: Drill) -> None:
    drill.add_service("SWAPS", "Swaps on bond margin", product="irs")
    drill.admit(BOBBIN, CONKER, MAGPIE)
    drill.authorise_for_bonds()
    drill.open_case(
        DEFAULTER,
        timezone.localdate(),
        house_margin=m("3"),
        disclosed_reserve=m("40"),
        first_tranche=m("4"),
        remaining_reserve=m("36"),
    )
    drill.load(SWAPS, swap_file(seed=2, swaps=6, value=SWAPS.value, risk=SWAPS.risk))
    drill.load(PLEDGED, bond_file(PLEDGED))
    drill.load(SPARE, bond_file(SPARE))

    first = hold_round(drill, [SWAPS, PLEDGED], first_bids)
    first.unseal()
    first.sell(SWAPS)
    first.award(PLEDGED)
    fail_to_pay(drill, MAGPIE)

    second = hold_round(drill, [PLEDGED], second_bids)
    second.unseal()
    second.award(PLEDGED)
    settle(drill)
    give_back(drill, SPARE)
