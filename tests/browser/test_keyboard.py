"""From the front door to a receipt, with no pointer."""

from playwright.sync_api import expect

from auction_platform.demo.cast import PASSWORD
from tests.browser import steps

MOST_STOPS = 80
FOCUS_SHOWS = """document.activeElement === document.body
    || getComputedStyle(document.activeElement).outlineStyle !== 'none'"""


def tab_to(page, target):
    """Each stop on the way has to show where the focus is."""
    page.wait_for_load_state()
    expect(target).to_be_visible()
    for _stop in range(MOST_STOPS):
        if target.evaluate("element => element === document.activeElement"):
            return
        page.keyboard.press("Tab")
        assert page.evaluate(FOCUS_SHOWS)
    raise AssertionError(f"Tab does not reach {target}.")


def enter(page):
    with page.expect_navigation():
        page.keyboard.press("Enter")


def use(page, role, name):
    tab_to(page, page.get_by_role(role, name=name, exact=True).first)
    enter(page)


def test_a_bid_is_made_by_keyboard_alone(demo, open_round, visit):
    page = visit(demo)
    for label, text in {"Operator ID": "trader1", "Password": PASSWORD}.items():
        tab_to(page, steps.field(page, label))
        page.keyboard.type(text)
    enter(page)
    tab_to(page, link := page.locator(f'#main a[href="{open_round}"]').first)
    # A part of the page that is out of date is swapped, and the focus stays where it was.
    link.evaluate("link => link.closest('[data-live]').append('stale')")
    page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
    expect(page.locator("#main")).not_to_contain_text("stale")
    expect(link).to_be_focused()
    enter(page)
    use(page, "link", "Read the confidentiality terms")
    tab_to(page, page.get_by_label("I have read these terms"))
    page.keyboard.press("Space")
    use(page, "button", "Accept the terms")

    tab_to(page, steps.price_field(page))
    # The wrong sign, so that the override is on the way too.
    page.keyboard.type("172,000,000")
    enter(page)
    tab_to(page, page.get_by_label("I mean this price"))
    page.keyboard.press("Space")
    use(page, "button", "Confirm the bid")
    steps.sees(page, "Your bid was received")
    steps.sees(page, "172,000,000.00")
