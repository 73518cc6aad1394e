import pytest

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
