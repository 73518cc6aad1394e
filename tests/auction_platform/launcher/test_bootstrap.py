import re
import shutil
import subprocess
import sys
import tomllib

import pytest

from auction_platform.launcher.project import ROOT


@pytest.fixture
def checkout(tmp_path):
    """The launcher alone, with nothing to install, so that no package index is needed."""
    checkout = tmp_path / "a checkout"
    shutil.copytree(ROOT / "auction_platform/launcher", checkout / "auction_platform/launcher")
    for name in ("run", "manage.py", "auction_platform/__init__.py"):
        shutil.copy(ROOT / name, checkout / name)
    (checkout / "requirements.txt").touch()
    return checkout


def start(checkout):
    # -S: as on a new machine, no package can be imported.
    return subprocess.Popen(
        [sys.executable, "-S", checkout / "run", "--help"],
        cwd=checkout.parent,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def chatter(process):
    output, errors = process.communicate()
    assert process.returncode == 0, errors
    assert output.startswith("usage: ./run")
    return errors


@pytest.mark.thorough
def test_the_environment_is_made_once_and_again_when_it_is_stale_or_unfinished(checkout):
    together = [start(checkout), start(checkout)]
    assert "".join(map(chatter, together)).count("Installing requirements.txt") == 1
    assert chatter(start(checkout)) == ""

    (checkout / "requirements.txt").write_text("# changed\n")
    assert "Installing requirements.txt" in chatter(start(checkout))

    (checkout / ".venv/unfinished").touch()
    (checkout / ".venv/half a package").touch()
    assert "Making" in chatter(start(checkout))
    assert not (checkout / ".venv/half a package").exists()


def test_every_dependency_is_pinned():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    for pins, dependencies in (
        ("requirements.txt", project["project"]["dependencies"]),
        ("requirements-dev.txt", project["dependency-groups"]["dev"]),
    ):
        pinned = re.findall(r"^([\w.-]+)==", (ROOT / pins).read_text(), re.MULTILINE)
        assert {re.match(r"[\w.-]+", each)[0] for each in dependencies} <= set(pinned)
