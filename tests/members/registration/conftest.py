import pytest

from tests.members.registration.forms import appoint


@pytest.fixture
def chiefs(scenario):
    return appoint(scenario, scenario.members["A"], "chief1", "chief2")
