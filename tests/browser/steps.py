"""What people do on the pages, by clicking and typing. Each step starts on the page it names."""

import re
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo

from django.conf import settings
from playwright.sync_api import expect

from tests.browser.accounts import PASSWORD, Authenticator

# By site and operator ID.
AUTHENTICATORS: dict[tuple[str, str], Authenticator] = {}


def press(scope, name):
    scope.get_by_role("button", name=name, exact=True).click()


def follow(scope, name):
    scope.get_by_role("link", name=name, exact=isinstance(name, str)).first.click()


def go_to(page, tab):
    """A tab's name may end in a count."""
    follow(page.locator("#navigation"), re.compile(f"^{tab}"))


def field(page, label):
    return page.get_by_label(re.compile(rf"^\s*{re.escape(label)}\s*(optional)?\s*$"))


def fill(page, values):
    for label, text in values.items():
        field(page, label).fill(text)


def fill_moment(page, label, when):
    box = field(page, label)
    local = when.astimezone(ZoneInfo(settings.TIME_ZONE))
    box.fill(f"{local:%Y-%m-%dT%H:%M:%S}".removesuffix(":00"))


def sees(page, text):
    expect(page.locator("#main")).to_contain_text(text)


def await_socket(page, state="open"):
    expect(page.locator("#main")).to_have_attribute("data-socket", state)


def sign_in(page, username, password=PASSWORD):
    """Sets up the second factor if the site asks for that, and uses it from then on."""
    fill(page, {"Operator ID": username, "Password": password})
    press(page, "Sign in")
    signed_in = page.get_by_role("button", name="Sign out")
    expect(signed_in.or_(page.get_by_role("button", name="Verify"))).to_be_visible()
    if signed_in.count():
        return page
    account = (urlsplit(page.url).netloc, username)
    if enrolling := page.locator("#key").count():
        AUTHENTICATORS[account] = Authenticator(page.locator("#key").inner_text())
    page.locator("[name=code]").fill(AUTHENTICATORS[account].next_code())
    press(page, "Verify")
    expect(signed_in).to_be_visible()
    if enrolling:
        AUTHENTICATORS[account].recovery_codes = page.locator("#codes li").all_inner_texts()
        follow(page, "I have saved them")
    return page


def propose(page, button="Propose"):
    press(page, button)
    sees(page, "A colleague has to approve it.")
    expect(page.get_by_role("button", name="Approve")).to_have_count(0)


def approve(page, step):
    """From any page. `step` is part of what the approver must be shown."""
    go_to(page, "Approvals")
    press(page.locator("section", has_text=step), "Approve")
    sees(page, "Approved and carried out.")


def accept_terms(page):
    """From a round's page, or a member's first page."""
    follow(page, "Read the confidentiality terms")
    page.get_by_label("I have read these terms").check()
    press(page, "Accept the terms")
    sees(page, "The terms are accepted.")


def price_field(page):
    return field(page, "Your price for the whole portfolio")


def review_bid(page, price):
    """From a lot's page."""
    price_field(page).fill(price)
    press(page, "Review the bid")


def confirm_bid(page, *, override=False):
    if override:
        page.get_by_label("I mean this price").check()
    press(page, "Confirm the bid")
    sees(page, "Your bid was received")


def bid(page, price):
    """From a lot's page, and back to it."""
    review_bid(page, price)
    confirm_bid(page)
    follow(page, "Back to the lot")


def withdraw(page):
    """From a lot's page, and back to it."""
    follow(page, "Withdraw the bid")
    press(page, "Withdraw the bid")
    sees(page, "Your withdrawal was received")
    follow(page, "Back to the lot")


def advise(page, recommendation):
    """From a lot's page, and back to it."""
    follow(page, "Record your advice")
    page.get_by_label(recommendation).check()
    press(page, "Record the advice")
    sees(page, "Your advice is recorded.")
