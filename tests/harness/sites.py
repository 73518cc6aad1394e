"""Whole sites on real processes, each with its own PostgreSQL, Redis and keys."""

import os
import shutil
import subprocess
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

import pytest

from auction_platform.launcher.backing import Backing, isolated
from auction_platform.launcher.data_folder import throw_away_folder
from auction_platform.launcher.ports import Port
from auction_platform.launcher.project import manage_command
from auction_platform.launcher.stack import Stack, running_stack

NewSite = Callable[..., AbstractContextManager[Stack]]


@pytest.fixture(scope="session")
def _migrated() -> Iterator[Path]:
    """A stopped database for each site to copy, since migrating is half of a site's start."""
    with throw_away_folder() as folder:
        with Backing(folder, isolated(os.environ)) as backing:
            backing.start(lambda step: None)
            subprocess.run(manage_command("migrate", "-v0"), env=backing.environment, check=True)
        yield folder.path


@pytest.fixture(scope="session")
def new_site(_migrated: Path) -> NewSite:
    """Use as `with new_site(demo=False, CURRENCY="USD") as site:`."""

    @contextmanager
    def new_site(*, demo: bool = True, **settings: str) -> Iterator[Stack]:
        environment = isolated(os.environ) | settings | {"DEMO_MODE": "1" if demo else "0"}
        with throw_away_folder() as folder:
            if "DATABASE_URL" not in settings:
                shutil.copytree(_migrated / "postgres", folder.path / "postgres")
                shutil.copy(_migrated / "postgres.password", folder.path)
            with running_stack(folder, environment, Port(), lambda step: None) as stack:
                yield stack

    return new_site


@pytest.fixture(scope="session")
def site(new_site: NewSite) -> Iterator[Stack]:
    """The seeded demo, which all tests share and bid in. Start again any process that you stop."""
    with new_site() as stack:
        yield stack
