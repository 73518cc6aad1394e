import pytest
from playwright.sync_api import expect

from tests.browser import steps
from tests.browser.steps import fill, press, sees

SCENE = """
from auction_platform.demo.cast import Institution, person
from auction_platform.demo.scenes.bonds import *
from bidding.models import Lot
"""
# Of the lot's 50,000, a rival takes 30,000 between the first two rungs of the test's ladder.
OFFER = """
case = open_case(Institution("LADDER", "Rope Ladder Bank", "绳梯银行", 2))
lot = offer_bond(case, reserve="99.00", tick="0.05", unit=1_000)
bid_ladder(KITE, lot, {"100.00": 30_000})
print(lot.pk)
"""
AWARD = """
unseal(lot := Lot.objects.get(pk={lot}))
proposal = deciding.propose_awards(actor=person("staff1"), lot=lot)
approve(proposal)
"""


@pytest.fixture
def no_simulated_bids(demo):
    demo.stop("beat")
    yield
    demo.start("beat")


@pytest.mark.usefixtures("no_simulated_bids")
def test_a_ladder_is_bid_and_partly_filled(demo, visit, watch):
    watch.allow("status of 400")
    lot = demo.manage("shell", "-c", SCENE + OFFER).stdout.split()[-1]
    page = visit(demo)
    press(page.locator("#demo-hint"), "Go as the trader")
    steps.accept_terms(page)
    page.goto(f"/lots/{lot}/")
    fill(page, {"Price 1": "100.10", "Volume 1": "12,000", "Price 2": "99.90", "Volume 2": "15000"})
    fill(page, {"Price 3": "98.95", "Volume 3": "5000"})
    press(page, "Review the bid")
    sees(page, "The price is under the reserve")

    fill(page, {"Price 3": "99.50"})
    press(page, "Review the bid")
    # 120.12 + 149.85 + 49.75 million.
    sees(page, "you pay the CCP up to 319,720,000.00")
    press(page, "Confirm the bid")
    rungs = page.locator("#ladder tbody tr")
    expect(rungs).to_have_count(3)

    steps.await_socket(page)
    demo.manage("shell", "-c", SCENE + AWARD.format(lot=lot))
    sees(page, "You won")
    cells = {
        "100.10": ["12,000", "12,000", "120,120,000.00"],
        "99.90": ["15,000", "8,000", "79,920,000.00"],
        "99.50": ["5,000", "Not awarded"],
    }
    for price, figures in cells.items():
        expect(rungs.filter(has_text=price).locator(".figure")).to_have_text([price, *figures])
