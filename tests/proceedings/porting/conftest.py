from contextlib import contextmanager

import pytest

from groundwork.refusals import Refusal
from tests.proceedings.porting.played import Played


@pytest.fixture
def played(scenario):
    return Played(scenario)


@pytest.fixture
def refused():
    @contextmanager
    def expect(code, words=""):
        with pytest.raises(Refusal) as caught:
            yield
        assert caught.value.code == code
        assert words in caught.value.message

    return expect
