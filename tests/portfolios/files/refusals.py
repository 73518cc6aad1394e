import pytest

from portfolios.files import read_portfolio
from tables.problems import Unreadable


def problems_of(text, read=read_portfolio):
    with pytest.raises(Unreadable) as raised:
        read(text.encode())
    return raised.value.problems
