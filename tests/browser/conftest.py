import pytest
from playwright.sync_api import expect

from tests.browser.watch import Watch

# Under the minute after which a page with a sound socket refreshes itself anyway.
PATIENCE_MS = 40_000

OPEN_DEFAULT = """
from auction_platform.demo.stories import open_default
print(open_default().get_absolute_url())
"""


@pytest.fixture
def watch(browser):
    """Fails any test in which a page misbehaved."""
    yield (watching := Watch())
    assert watching.faults == []


@pytest.fixture
def visit(browser, watch):
    """`visit(site)` is a new person at the site's front door, in a browser of their own."""
    expect.set_options(timeout=PATIENCE_MS)

    def visit(site, **options):
        context = browser.new_context(base_url=site.url, locale="en-GB", **options)
        context.set_default_timeout(PATIENCE_MS)
        watch.follow(context, site)
        page = context.new_page()
        page.goto("/")
        return page

    return visit


@pytest.fixture
def demo(site):
    return site


@pytest.fixture
def open_round(demo):
    """The path of the demo's newest round, in which Teapot Bank has done nothing yet."""
    return demo.manage("shell", "-c", OPEN_DEFAULT).stdout.split()[-1]
