"""Whole sites on real processes, each with its own PostgreSQL, Redis and keys."""

import os
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager

import pytest

from auction_platform.launcher.stack import Stack, throw_away_stack

NewSite = Callable[..., AbstractContextManager[Stack]]


def _new_site(*, demo: bool = True, **settings: str) -> AbstractContextManager[Stack]:
    settings["DEMO_MODE"] = "1" if demo else "0"
    return throw_away_stack(os.environ, settings, report=lambda step: None)


@pytest.fixture(scope="session")
def new_site() -> NewSite:
    """Use as `with new_site(demo=False, CURRENCY="USD") as site:`."""
    return _new_site


@pytest.fixture(scope="session")
def site(new_site: NewSite) -> Iterator[Stack]:
    """The seeded demo, shared by all tests. Start again any process of it that you stop."""
    with new_site() as stack:
        yield stack
