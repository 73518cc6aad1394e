"""Bonds and a repo. One bond sells in two rounds, and the rest of another is settled in cash."""

from decimal import Decimal

from django.utils import timezone

from auction_platform.drills.figures import Bond, Institution, Repo
from auction_platform.drills.figures import millions as m
from auction_platform.drills.files import bond_file, repo_file
from auction_platform.drills.rounds import Round, hold_round
from auction_platform.drills.settlement import close_out, settle
from auction_platform.drills.steps import Drill

DEFAULTER = Institution("DEWDROP", "Dewdrop Securities", m("1"))
BUTTON = Institution("BUTTON", "Horn Button Bank", m("6"))
QUILL = Institution("QUILL", "Goose Quill Securities", m("5"))
TEASEL = Institution("TEASEL", "Teasel Bank", m("4"))

TREASURY = Bond("Treasury", "house", m("505"), m("498"), m("5"), code="009901", volume=50_000)
RAILWAY = Bond("Railway", "house", m("101"), m("98"), m("2"), code="009903", volume=10_000)
REPO = Repo("Repo", "house", m("400"), m("399.95"), m("0.2"), end_amount=m("400.28"), days=14)


def first_bids(round: Round) -> None:
    round.accept_terms(BUTTON, QUILL, TEASEL)
    round.ladder(BUTTON, TREASURY, {"99.55": 10_000, "99.40": 8_000})
    round.ladder(QUILL, TREASURY, {"99.45": 12_000})
    round.bid_under_reserve(TEASEL, TREASURY, "99.10", 10_000)
    round.ladder(QUILL, RAILWAY, {"97.60": 2_000, "97.25": 4_000})
    round.bid(BUTTON, REPO, Decimal("2.45"))
    round.bid(TEASEL, REPO, Decimal("2.30"))


def second_bids(round: Round) -> None:
    round.ladder(TEASEL, TREASURY, {"99.10": 10_000})
    round.ladder(QUILL, TREASURY, {"99.25": 6_000, "99.10": 9_000})
    round.ladder(BUTTON, TREASURY, {"99.00": 20_000})


def play(drill: Drill) -> None:
    drill.add_service("BONDS", "Bond net clearing", product="bond")
    drill.admit(BUTTON, QUILL, TEASEL)
    drill.authorise_for_bonds()
    drill.open_case(
        DEFAULTER,
        timezone.localdate(),
        house_margin=m("5"),
        disclosed_reserve=m("20"),
        first_tranche=m("2"),
        remaining_reserve=m("18"),
    )
    drill.load(TREASURY, bond_file(TREASURY))
    drill.load(RAILWAY, bond_file(RAILWAY))
    drill.load(REPO, repo_file(REPO, against=TREASURY))

    drill.set_terms(TREASURY, method="american", reserve="99.40", tick="0.05", unit=1_000)
    drill.set_terms(RAILWAY, method="dutch", reserve="97.00")
    first = hold_round(drill, [TREASURY, RAILWAY, REPO], first_bids)
    first.unseal()
    first.award(TREASURY)
    first.award(RAILWAY)
    first.sell(REPO)
    close_out(drill, RAILWAY, Decimal("96.875"))

    drill.set_terms(TREASURY, method="dutch", reserve="99.00", tick="0.05", unit=1_000)
    second = hold_round(drill, [TREASURY], second_bids)
    second.unseal()
    second.award(TREASURY)
    settle(drill)
