"""Every browser test runs under the watch. These add the API's page, and show that it can fail."""

from playwright.sync_api import expect

from auction_platform.demo.cast import PASSWORD
from tests.browser.steps import follow, press, sign_in


def test_the_api_reference_can_be_tried_within_the_policy(demo, visit):
    page = sign_in(visit(demo), "trader1", PASSWORD)
    follow(page, "API reference")
    page.get_by_placeholder("Filter by tag").fill("me")
    page.get_by_role("link", name="me", exact=True).click()
    page.get_by_text("Read your own account").click()
    press(page, "Try it out")
    press(page, "Execute")
    expect(page.locator(".live-responses-table")).to_contain_text("Teapot Bank trader 1")


def test_an_inline_script_is_blocked_and_noticed(demo, visit, watch):
    page = visit(demo)
    with page.context.expect_console_message():
        page.evaluate("""() => {
            const script = document.createElement("script");
            script.textContent = "document.title = 'ran'";
            document.head.append(script);
        }""")
    assert page.title() != "ran"
    assert "Content Security Policy" in watch.faults.pop()
