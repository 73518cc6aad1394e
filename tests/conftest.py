import pytest
from django.utils import translation

pytest_plugins = [
    "tests.harness.browser",
    "tests.harness.database",
    "tests.harness.sites",
    "tests.harness.skips",
]


@pytest.fixture
def scenario(db):
    """With `django_db(transaction=True)` on the test, its changes commit."""
    from tests.scenario import Scenario

    return Scenario()


@pytest.fixture(autouse=True)
def in_english():
    """A request leaves its language active in the thread."""
    translation.deactivate()
