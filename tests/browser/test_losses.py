"""An LCH Rates case from bids to a statement, and a recovery back to the members."""

import re

from playwright.sync_api import expect

from tests.browser import steps
from tests.browser.accounts import PASSWORD
from tests.browser.steps import field, fill, follow, go_to, press, sees, sign_in

# The scenario of `tests/scenario.py`, with a market move of 580 and the round open.
OPEN_ROUND = f"""
from tests import scenario
scenario.PASSWORD = {PASSWORD!r}
s = scenario.Scenario()
s.announce(s.load("P1", value=-40))
s.bid("A", -100)
s.bid("C", -130)
"""
CLOSE_ROUND = """
from bidding.models import Round
from groundwork import clock
Round.objects.update(closes_at=clock.now())
"""
RISKS = "Account number,risks\n" + "".join(f"{code},CNY:irs=1; USD:irs=1\n" for code in "ABCD")


def test_an_lch_rates_case_runs_from_bids_to_a_recovery(new_site, visit, browser):
    with new_site(demo=False) as site:
        site.manage("shell", "-c", OPEN_ROUND)
        officer, approver, trader = (
            sign_in(visit(site), name) for name in ("staff1", "staff2", "traderB")
        )
        choose_lch_rates(officer, approver)
        steps.accept_terms(trader)
        expect(trader.locator("#at-stake")).to_contain_text("200.00")
        steps.review_bid(trader, "-110")
        steps.confirm_bid(trader, override=True)
        site.manage("shell", "-c", CLOSE_ROUND)
        sell(officer, approver)

        open_the_case(officer)
        follow(officer, "Version 1")
        follow(officer, "Make it final")
        steps.propose(officer)
        steps.approve(approver, "Make version 1")
        read_the_statement(trader)
        # The move leaves 200 for four members, and B's gap is a quarter of 40 in the auction.
        expect(trader.locator("#charge")).to_have_text("60.00 CNY")
        sees(trader, re.compile(r"Rule 2\.5\(a\)\(i\): you pay 50\.00"))
        sees(trader, re.compile(r"Rule 2\.7\(b\)\(ii\): you pay 10\.00"))

        open_the_case(officer)
        follow(officer, "Recoveries")
        follow(officer, "Record a recovery")
        recovery = {"Amount recovered": "140", "Borrowed funds and expenses": "10"}
        fill(officer, {**recovery, "Payment reference": "Estate 1"})
        steps.propose(officer)
        steps.approve(approver, "Record a recovery")
        read_the_statement(trader)
        expect(trader.locator("#repaid")).to_have_text("30.00 CNY")
        for context in browser.contexts:
            context.close()


def open_the_case(officer):
    go_to(officer, "Cases")
    follow(officer, re.compile("D-0001"))


def choose_lch_rates(officer, approver):
    open_the_case(officer)
    follow(officer, "Rulebook and its inputs")
    follow(officer, "Change the rulebook")
    officer.get_by_label("LCH: Rates Service").check()
    fill(officer, {"Reason": "The service follows LCH's rules."})
    steps.propose(officer)
    steps.approve(approver, "LCH: Rates Service")
    follow(approver, "Enter or upload the inputs")
    file = {"name": "risks.csv", "mimeType": "text/csv", "buffer": RISKS.encode()}
    field(approver, "Inputs for each member").set_input_files(file)
    press(approver, "Save")
    sees(approver, "CNY:irs=1.00; USD:irs=1.00")


def sell(officer, approver):
    open_the_case(officer)
    follow(officer, re.compile("^Unseal round"))
    steps.propose(officer, "Propose to unseal")
    steps.approve(approver, "Unseal the bids")
    follow(approver, "See the ranking")
    follow(approver, "Accept a bid")
    steps.propose(approver)
    steps.approve(officer, "ranked 1 of 3")


def read_the_statement(trader):
    go_to(trader, "Statements")
    follow(trader, re.compile("Bank X"))
