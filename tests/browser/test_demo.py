import re

from playwright.sync_api import expect

from tests.browser import steps
from tests.browser.steps import follow, press, sees


def test_the_hints_lead_from_a_bid_to_a_loss_statement(demo, open_round, visit):
    page = visit(demo)
    hint = page.locator("#demo-hint")
    press(hint, "Go as the trader")
    steps.accept_terms(page)
    # Under any price that a simulated member bids.
    steps.bid(page, "-172,000,000")
    press(hint, "Close the window now")

    press(hint, "Go as an officer")
    steps.propose(page, "Propose to unseal")
    press(hint, "Go as the other officer")
    press(page, "Approve")

    press(hint, "Go as the DMG")
    page.get_by_label("I have read these terms").check()
    press(page, "Accept the terms")
    follow(hint, "Go there")
    steps.advise(page, "Accept the best bid")

    press(hint, "Go as an officer")
    follow(page, "Accept a bid")
    steps.propose(page)
    press(hint, "Go as the other officer")
    # A quick visitor gets there before the worker does. Stopping it makes that certain.
    demo.stop("worker")
    try:
        press(page, "Approve")
        press(hint, "Go as the trader")
        expect(page.get_by_role("heading", name="Statements")).to_be_visible()
    finally:
        demo.start("worker")
        demo.wait_until_healthy()
    follow(hint, "Go there")
    expect(page.locator("#charge")).to_have_text(re.compile(r"^[1-9][\d,]+\.\d\d\sCNY$"))
    sees(page, "Short bidder")
    sees(page, "−172,000,000.00")

    press(hint, "Start another default")
    expect(hint).to_contain_text("A round is open.")
