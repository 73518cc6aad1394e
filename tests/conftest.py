import gc

import pytest
from django.utils import translation

# By default, the tests that send thousands of requests collect garbage far more often than it pays.
gc.set_threshold(50_000)

pytest_plugins = [
    "tests.harness.browser",
    "tests.harness.database",
    "tests.harness.sharing",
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
