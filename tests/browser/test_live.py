"""Pages that keep themselves up to date, and that work when they cannot."""

import json
from datetime import UTC, datetime

import pytest
from playwright.sync_api import expect

from auction_platform.demo.cast import PASSWORD
from tests.browser import steps
from tests.browser.steps import await_socket, follow, press, sees, sign_in

# Longer than the 5 s for which redis-py waits on a read.
IDLE_MS = 6_500

SEVEN_HOURS_FAST = """
const TrueDate = Date;
const now = () => TrueDate.now() + 7 * 3600 * 1000;
Date = class extends TrueDate {
  constructor(...given) { super(...(given.length ? given : [now()])); }
  static now = now;
};
"""


@pytest.fixture
def at_the_lot(demo, open_round, visit):
    def at_the_lot(username="trader1", **options):
        page = sign_in(visit(demo, **options), username, PASSWORD)
        page.goto(open_round)
        if username == "trader1":
            steps.accept_terms(page)
        else:
            follow(page, "Study and bid")
        return page

    return at_the_lot


def test_an_idle_socket_delivers_and_a_typed_price_survives(at_the_lot):
    trader, colleague = at_the_lot(), at_the_lot("trader2")
    steps.review_bid(colleague, "-155,000,000")
    await_socket(trader)
    with trader.expect_websocket() as opened:
        trader.reload()
    events = []
    opened.value.on("framereceived", lambda frame: events.append(json.loads(frame)["event"]))
    await_socket(trader)
    steps.price_field(trader).press_sequentially("-153,5")

    trader.wait_for_timeout(IDLE_MS)
    assert "changed" not in events
    steps.confirm_bid(colleague)

    expect(trader.locator("#standing")).to_contain_text("−155,000,000.00")
    assert "changed" in events
    assert not opened.value.is_closed()
    trader.keyboard.type("00,000")
    expect(steps.price_field(trader)).to_have_value("-153,500,000")


@pytest.mark.thorough
def test_a_page_without_its_socket_catches_up_and_reconnects(demo, at_the_lot, watch):
    trader, colleague = at_the_lot(), at_the_lot("trader2")
    await_socket(trader)
    watch.allow("WebSocket connection to")
    demo.stop("sockets")
    try:
        await_socket(trader, "lost")
        steps.bid(colleague, "-155,000,000")
        expect(trader.locator("#standing")).to_contain_text("−155,000,000.00")
    finally:
        demo.start("sockets")
        demo.wait_until_healthy()
    await_socket(trader)
    steps.bid(colleague, "-154,000,000")
    expect(trader.locator("#standing")).to_contain_text("−154,000,000.00")


def test_a_page_that_was_signed_out_does_not_pass_for_current(at_the_lot, watch):
    trader, colleague = at_the_lot(), at_the_lot("trader2")
    await_socket(trader)
    watch.allow("WebSocket connection to")
    other_tab = trader.context.new_page()
    other_tab.goto("/")
    press(other_tab, "Sign out")
    sees(other_tab, "Sign in")
    steps.bid(colleague, "-155,000,000")
    expect(trader.get_by_role("heading", name="Sign in", exact=True)).to_be_visible()
    sign_in(trader, "trader1", PASSWORD)
    expect(trader.locator("#standing")).to_contain_text("−155,000,000.00")


def test_the_countdown_follows_the_servers_clock(at_the_lot):
    page = at_the_lot(timezone_id="America/Chicago")
    page.add_init_script(SEVEN_HOURS_FAST)
    before = datetime.now(UTC)
    page.reload()
    assert page.evaluate("Date.now()") / 1000 >= before.timestamp() + 7 * 3600
    timer = page.get_by_role("timer")
    expect(timer).to_contain_text(":")
    expect(timer).not_to_have_text(timer.inner_text())
    hours, minutes, seconds = map(int, timer.inner_text().split(":"))
    after = datetime.now(UTC)

    # It may lag by as long as the page took to arrive, and never shows time that there is not.
    most = (datetime.fromisoformat(timer.get_attribute("data-until")) - before).total_seconds()
    least = most - 2 * (after - before).total_seconds() - 1
    assert least <= hours * 3600 + minutes * 60 + seconds <= most


def test_a_bid_needs_no_javascript(at_the_lot):
    page = at_the_lot(java_script_enabled=False)
    sees(page, "Closes at")
    steps.bid(page, "-155,000,000")
    expect(page.locator("#standing")).to_contain_text("−155,000,000.00")
    assert page.locator("#main").get_attribute("data-socket") is None
