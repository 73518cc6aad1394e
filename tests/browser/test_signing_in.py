import re

import pytest
from playwright.sync_api import expect

from auction_platform.demo.cast import PASSWORD
from tests.browser import accounts, steps
from tests.browser.steps import fill, press, sees, sign_in
from tests.mailbox import Mailbox

OFFICERS = [
    *("--first", "one", "Officer 1", "one@test.invalid"),
    *("--second", "two", "Officer 2", "two@test.invalid"),
]
AGE_SESSIONS = """
from datetime import timedelta
from django.utils import timezone
Session.objects.update(expire_date=timezone.now() + timedelta(seconds={}))
"""


@pytest.mark.thorough
def test_from_a_mailed_link_to_signing_in_with_redis_down(new_site, visit, watch):
    watch.allow("WebSocket connection to")
    with (
        Mailbox().serving() as mailbox,
        new_site(demo=False, EMAIL_HOST="127.0.0.1", EMAIL_PORT=str(mailbox.port)) as site,
    ):
        site.manage("first_staff", *OFFICERS)
        mail = mailbox.messages.get(timeout=60)
        site.stop("redis")
        page = visit(site)
        page.goto(re.search(r"http://\S+", mail.get_content())[0])
        fill(page, dict.fromkeys(["New password", "New password again"], accounts.PASSWORD))
        press(page, "Set the password")
        sees(page, "Your password is set")
        sign_in(page, "one")
        press(page, "Sign out")
        steps.go_to(sign_in(page, "one"), "Accounts")
        sees(page, "No password yet")


def test_an_idle_trader_is_warned_and_gets_the_typed_bid_back(demo, open_round, visit, watch):
    watch.allow("WebSocket connection to")
    page = sign_in(visit(demo), "trader1", PASSWORD)
    page.clock.install()
    page.goto(open_round)
    steps.accept_terms(page)
    steps.price_field(page).fill("-155,000,000")

    def idle_until(seconds_left):
        demo.manage("shell", "-c", AGE_SESSIONS.format(seconds_left))
        page.clock.fast_forward("30:00")

    idle_until(110)
    press(page, "Stay signed in")
    expect(page.locator("#idle")).to_be_hidden()
    idle_until(0)
    sign_in(page, "trader1", PASSWORD)
    expect(steps.price_field(page)).to_have_value("-155,000,000")
    expect(page.locator("#restored")).to_be_visible()

    press(page, "Review the bid")
    sees(page, "This is not a bid yet")
    idle_until(0)
    sign_in(page, "trader1", PASSWORD)
    expect(steps.price_field(page)).to_have_value(re.compile("^-155,?000,?000"))
