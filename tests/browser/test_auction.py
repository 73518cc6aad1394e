"""One default from the members' register to their statements, on a site without the demo."""

import json
import re
import time
from datetime import UTC, datetime, timedelta
from decimal import Decimal

from playwright.sync_api import expect

from auction_platform.demo.books import swap_file
from tests.browser import steps
from tests.browser.accounts import open_accounts
from tests.browser.steps import field, fill, follow, go_to, press, sees, sign_in

MEMBERS = {
    "SNOWMAN": ("Snowman Bank", "3,000,000"),
    "ACORN": ("Brass Acorn Bank", "10,000,000"),
    "PEBBLE": ("Blue Pebble Securities", "8,000,000"),
    "PUDDLE": ("Puddle Duck Securities", "4,000,000"),
}
CCP_ACCOUNTS = {
    "officer1": {"role": "staff", "name": "CCP officer 1"},
    "officer2": {"role": "staff", "name": "CCP officer 2"},
    "dmg1": {"role": "dmg", "name": "DMG seat 1", "employer": "Origami Asset Management"},
}
TRADERS = {
    "acorn1": {"role": "trader", "name": "Acorn trader 1", "member": "ACORN"},
    "acorn2": {"role": "trader", "name": "Acorn trader 2", "member": "ACORN"},
    "pebble": {"role": "trader", "name": "Pebble trader", "member": "PEBBLE"},
    "puddle": {"role": "trader", "name": "Puddle trader", "member": "PUDDLE"},
}


class Window:
    """A short real window. Staff extend it whenever a slow machine brings its end too near."""

    def __init__(self, officer, approver, margin):
        self.officer, self.approver, self.margin = officer, approver, margin
        self.closes_at = datetime.now(UTC) + 2 * margin

    def extend(self, by):
        self.closes_at += by
        follow(self.officer, "Extend the window")
        steps.fill_moment(self.officer, "Closes at", self.closes_at)
        fill(self.officer, {"Reason": "Members asked for more time."})
        steps.propose(self.officer)
        steps.approve(self.approver, "Extend round")

    def keep_open(self):
        if self.closes_at - datetime.now(UTC) < self.margin:
            self.extend(self.margin)


def test_a_default_is_auctioned_and_its_loss_allocated(new_site, visit, watch, browser):
    with new_site(demo=False) as site:
        open_accounts(site, **CCP_ACCOUNTS)
        began = time.monotonic()
        officer, approver, dmg = (sign_in(visit(site), name) for name in CCP_ACCOUNTS)
        expect(officer.get_by_role("button", name="Switch role")).to_have_count(0)
        keep_members(officer)
        open_case(officer, approver)
        load_portfolio(officer)
        # Those steps took several times as many pages as any step in the window.
        margin = timedelta(seconds=max(8, (time.monotonic() - began) * 0.6))
        open_accounts(site, **TRADERS)
        acorn, colleague, pebble, puddle = (sign_in(visit(site), name) for name in TRADERS)

        window = Window(officer, approver, margin)
        announce(window)
        watch.allow("status of 400")
        for step, *people in (
            (study_the_lot, acorn),
            (bid_as_people_type, acorn, officer),
            (bid_again_as_a_colleague, colleague, acorn),
            (override_a_wrong_sign, puddle),
            (withdraw_in_sight_of_staff, puddle, officer),
            (remind, officer, pebble),
            (bid_short, pebble),
        ):
            window.keep_open()
            step(*people)
        window.keep_open()
        window.extend(timedelta(seconds=1))
        go_to(puddle, "Notices")
        sees(puddle, "Members asked for more time.")

        unseal(window, acorn)
        advise(dmg)
        decide(officer, approver, acorn)
        read_the_allocation(officer)
        read_statements(acorn, pebble, puddle)
        # Before the site stops, or the pages would log that they cannot reach it.
        for context in browser.contexts:
            context.close()


def keep_members(officer):
    go_to(officer, "Members")
    follow(officer, "Add a clearing service")
    fill(officer, {"Code": "IRS", "Name": "Swaps"})
    press(officer, "Add a clearing service")
    for code, (name, fund) in MEMBERS.items():
        follow(officer, "Add a member")
        fill(officer, {"Account number": code, "Name": name})
        press(officer, "Add a member")
        follow(officer, "Set the contribution")
        fill(officer, {"Default fund contribution": fund, "Supplementary contribution": fund})
        press(officer, "Save")
        sees(officer, f"{fund}.00")
        go_to(officer, "Members")


def open_case(officer, approver):
    go_to(officer, "Cases")
    follow(officer, "Open a case")
    field(officer, "Clearing service").select_option(label="Swaps")
    field(officer, "Defaulter").select_option(label="Snowman Bank")
    steps.propose(officer)
    steps.approve(approver, "Snowman Bank is in permanent default")
    officer.goto("/")
    follow(officer, "Record the resources")
    resources = {
        "House margin": "14,000,000",
        "Unpaid on the house account": "1,500,000",
        "CCP's disclosed risk reserve": "50,000,000",
        "CCP's first tranche": "5,000,000",
        "CCP's remaining reserve": "45,000,000",
    }
    fill(officer, resources)
    press(officer, "Save")


def load_portfolio(officer):
    follow(officer, "Load a portfolio")
    content = swap_file(seed=1, swaps=6, value=Decimal(-96_000_000), risk=Decimal(6_000_000))
    file = {"name": "house.csv", "mimeType": "text/csv", "buffer": content}
    field(officer, "Portfolio file").set_input_files(file)
    press(officer, "Check the file")
    sees(officer, "6 positions")
    field(officer, "Account").select_option(label="House")
    amounts = {"Last settled value": "(71,000,000)", "Hedging and other costs": "500,000"}
    fill(officer, {"Name": "House-1", **amounts})
    press(officer, "Load")
    # The pool: 14 + 3 + 5 + 22 + 22 million, less the market's move of 25.
    sees(officer, "41,000,000.00")


def announce(window):
    follow(window.officer, "Announce a round")
    sees(window.officer, "3 surviving members are invited")
    steps.fill_moment(window.officer, "Closes at", window.closes_at)
    steps.propose(window.officer)
    steps.approve(window.approver, "Announce round")
    sees(window.officer, "3 of 3 invited members")


def study_the_lot(trader):
    go_to(trader, "Notices")
    follow(trader, re.compile("Snowman Bank has defaulted"))
    steps.accept_terms(trader)
    expect(trader.locator("#figures")).to_contain_text("10,000,000.00")
    expect(trader.get_by_role("timer")).to_have_text(re.compile(r"^00:\d\d:\d\d$"))
    with trader.expect_download() as download:
        follow(trader, "Download as CSV")
    assert download.value.path().read_bytes().count(b"FR007") == 6


def bid_as_people_type(trader, officer):
    steps.review_bid(trader, "-104,00,0")
    expect(steps.price_field(trader)).to_have_attribute("aria-invalid", "true")
    expect(steps.price_field(trader)).to_have_value("-104,00,0")
    steps.review_bid(trader, "\N{MINUS SIGN}１０４，０００，０００")
    sees(trader, "The CCP pays you 104,000,000.00 CNY")
    sees(trader, "8,000,000.00 CNY below the mark-to-market value")
    steps.confirm_bid(trader)
    with trader.expect_download() as download:
        follow(trader, "Download the signed receipt")
    receipt = json.loads(download.value.path().read_text())
    assert receipt["content"]["price"] == "-104000000.00"
    sees(trader, receipt["signature"])
    follow(trader, "Back to the lot")
    expect(row_of(officer, "Brass Acorn Bank")).to_contain_text("Has bid")
    assert "104,000,000" not in officer.content()


def bid_again_as_a_colleague(colleague, trader):
    follow(colleague, "House-1")
    expect(colleague.locator("#standing")).to_contain_text("Sent by Acorn trader 1")
    steps.bid(colleague, "(101,000,000)")
    expect(trader.locator("#standing")).to_contain_text("Sent by Acorn trader 2")
    expect(trader.locator("#standing")).to_contain_text("−101,000,000.00")
    expect(row_of(trader, "−104,000,000.00")).to_contain_text("No longer stands")


def override_a_wrong_sign(trader):
    steps.accept_terms(trader)
    steps.review_bid(trader, "99,000,000")
    sees(trader, "You pay the CCP 99,000,000.00 CNY")
    sees(trader, "Check the sign.")
    press(trader, "Confirm the bid")
    sees(trader, "confirm it with the override")
    steps.confirm_bid(trader, override=True)
    follow(trader, "Back to the lot")


def withdraw_in_sight_of_staff(trader, officer):
    expect(row_of(officer, "Puddle Duck Securities")).to_contain_text("Has bid")
    steps.withdraw(trader)
    sees(trader, "Your institution has no bid on this lot.")
    expect(row_of(officer, "Puddle Duck Securities")).to_contain_text("No bid")


def remind(officer, trader):
    press(officer, "Remind those yet to bid")
    sees(officer, "2 members are reminded.")
    go_to(trader, "Notices")
    follow(trader, re.compile("^Reminder"))


def bid_short(trader):
    steps.accept_terms(trader)
    steps.bid(trader, "-103000000")


def unseal(window, trader):
    left = window.closes_at - datetime.now(UTC)
    trader.wait_for_timeout(max(0, left / timedelta(milliseconds=1)))
    sees(trader, "The window is closed.")
    expect(steps.price_field(trader)).to_have_count(0)
    steps.propose(window.officer, "Propose to unseal")
    steps.approve(window.approver, "Unseal the bids")


def advise(dmg):
    follow(dmg, "Accept the confidentiality terms")
    dmg.get_by_label("I have read these terms").check()
    press(dmg, "Accept the terms")
    follow(dmg, re.compile("^Advise on"))
    expect(row_of(dmg, "−101,000,000.00")).to_contain_text("1.")
    expect(row_of(dmg, "−103,000,000.00")).to_contain_text("2.")
    sees(dmg, "Members' default fund")
    assert not re.search("acorn|pebble|puddle", dmg.content(), re.IGNORECASE)
    steps.advise(dmg, "Accept the best bid")


def decide(officer, approver, winner):
    follow(officer, "See the ranking")
    sees(officer, "DMG seat 1")
    follow(officer, "Accept a bid")
    officer.get_by_label("−103,000,000.00").check()
    press(officer, "Propose")
    sees(officer, "This is not the best bid.")
    officer.get_by_label("−101,000,000.00").check()
    steps.propose(officer)
    steps.approve(approver, "ranked 1 of 2")
    sees(winner, "You won")


def read_the_allocation(officer):
    follow(officer, "See the loss allocation")
    follow(officer, "Version 1")
    follow(officer, "See every line")
    # Settled at -71 million and sold at -101, with 0.5 of costs and 1.5 unpaid.
    expect(row_of(officer, "Total loss")).to_contain_text("32,000,000.00")


def read_statements(winner, short_bidder, non_bidder):
    """Margin, fund and first tranche take 22 million. The non-bidder's fund takes 4 of the rest."""
    for trader, charge, why in (
        (non_bidder, "4,000,000.00", "Non-bidder"),
        (short_bidder, "6,000,000.00", re.compile(r"Your gap\s*2,000,000\.00")),
        (winner, "0.00", "At or above the winning price"),
    ):
        go_to(trader, "Statements")
        follow(trader, re.compile("Snowman Bank"))
        expect(trader.locator("#charge")).to_have_text(f"{charge} CNY")
        sees(trader, why)


def row_of(page, text):
    return page.get_by_role("row").filter(has_text=text)
