import re
from datetime import datetime, timedelta

from playwright.sync_api import expect

from tests.bidding.emergency.imap import imap_server
from tests.bidding.emergency.mails import mail, scan
from tests.browser import steps
from tests.browser.steps import field, follow, go_to, press, sees

# Above any price that a simulated member bids.
PRICE = "-151,200,000"


def become(page, username, path):
    page.goto("/")
    page.locator("#demo-role").select_option(username)
    press(page, "Switch role")
    page.goto(path)


def key_the_form(page):
    """From the queue."""
    follow(page, "E1")
    press(page, "Open the message")
    sees(page, "应急投标")
    expect(page.locator("img.scan")).to_have_js_property("naturalWidth", 640)
    field(page, "Member").select_option(label="Teapot Bank (TEAPOT)")
    field(page, "Lot").select_option(index=1)
    field(page, "Bid").check()
    field(page, "Price").fill(PRICE)
    page.get_by_label("I have checked the seal").check()
    press(page, "Record the keying")


def test_a_mail_received_a_second_before_the_deadline_wins_the_lot(new_site, visit, tmp_path):
    with (
        imap_server(tmp_path) as imap,
        new_site(**{name: str(value) for name, value in imap.settings.items()}) as site,
    ):
        page = visit(site)
        hint = page.locator("#demo-hint")
        press(hint, "Go as the trader")
        steps.accept_terms(page)
        lot = page.url
        round = page.locator(".crumbs a").nth(1).get_attribute("href")
        follow(page, "Emergency bidding form")
        sees(page, "TEAPOT")
        page.goto(lot)
        steps.bid(page, "-172,000,000")
        sent_at = datetime.fromisoformat(page.locator("#standing time").get_attribute("datetime"))
        # The form's whole second has to come after the online bid that it replaces.
        page.wait_for_function("at => Date.now() > at", arg=sent_at.timestamp() * 1000 + 2000)
        press(hint, "Close the window now")
        sees(page, "The window is closed.")
        closed_at = datetime.fromisoformat(page.locator(".clock time").get_attribute("datetime"))
        form = mail(scan(f"Price: {PRICE}"), sender="trader1@demo.invalid", subject="应急投标")
        imap.deliver(form, closed_at - timedelta(seconds=1))

        become(page, "staff1", round)
        sees(page, "The round stays sealed until")
        become(page, "desk1", "/")
        go_to(page, "Emergency desk")
        key_the_form(page)
        sees(page, "Waits for a second keying")
        become(page, "desk2", "/emergency/")
        key_the_form(page)
        sees(page, "The two keyings agree: Taken")

        become(page, "staff1", round)
        steps.propose(page, "Propose to unseal")
        become(page, "staff2", "/")
        steps.approve(page, "Unseal the bids")
        become(page, "staff1", lot)
        follow(page, "Accept a bid")
        steps.propose(page)
        become(page, "staff2", "/")
        steps.approve(page, "151,200,000.00")

        become(page, "trader1", "/")
        go_to(page, "Notices")
        sees(page, re.compile(r"is accepted\. The CCP pays you 151,200,000\.00"))
        page.goto(lot)
        follow(page.locator("#standing"), "Receipt")
        sees(page, "Emergency")
