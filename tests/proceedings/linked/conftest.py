import pytest

from tests.proceedings.linked.link import Linked


@pytest.fixture
def linked(scenario):
    return Linked(scenario)
