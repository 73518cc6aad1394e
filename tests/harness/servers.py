"""Points Django at throw-away servers and keys before its settings load."""

import os
from collections.abc import Iterator
from contextlib import ExitStack

import pytest

from auction_platform.launcher.backing import Backing, isolated
from auction_platform.launcher.data_folder import throw_away_folder

BACKING = pytest.StashKey[Backing]()


@pytest.hookimpl(wrapper=True)
def pytest_load_initial_conftests(early_config: pytest.Config) -> Iterator[None]:
    cleanup = ExitStack()
    early_config.add_cleanup(cleanup.close)
    folder = cleanup.enter_context(throw_away_folder())
    backing = cleanup.enter_context(Backing(folder, isolated(os.environ)))
    early_config.stash[BACKING] = backing
    for name in os.environ.keys() - backing.environment.keys():
        del os.environ[name]
    os.environ.update(backing.environment)
    # Redis is up in an instant. PostgreSQL waits for the first test that needs it.
    backing.servers["redis"].start()
    return (yield)
