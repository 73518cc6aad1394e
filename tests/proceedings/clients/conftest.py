import pytest

from tests.proceedings.clients.assistance import Assistance


@pytest.fixture
def assisted(scenario):
    return Assistance(scenario)
