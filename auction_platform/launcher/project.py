"""Where the code is, and how to call it in a new process."""

import os
import sys
from collections.abc import Mapping
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
IS_CHECKOUT = (ROOT / "run").is_file() and (ROOT / "manage.py").is_file()
COMMAND_NAME = "./run" if IS_CHECKOUT else "auction-platform"


def default_data_folder() -> Path:
    return (ROOT if IS_CHECKOUT else Path.cwd()) / "data"


def module_command(module: str, *arguments: str, python: str = sys.executable) -> list[str]:
    # -P: a file in the caller's folder must not shadow a module of ours.
    return [python, "-P", "-m", module, *arguments]


def manage_command(*arguments: str) -> list[str]:
    if IS_CHECKOUT:
        return [sys.executable, str(ROOT / "manage.py"), *arguments]
    return module_command("django", *arguments)


def importable(environment: Mapping[str, str]) -> dict[str, str]:
    """The environment in which a child finds this code and its settings, from any folder."""
    paths = [str(ROOT), *environment.get("PYTHONPATH", "").split(os.pathsep)]
    return {
        **environment,
        "PYTHONPATH": os.pathsep.join(dict.fromkeys(filter(None, paths))),
        "DJANGO_SETTINGS_MODULE": "auction_platform.settings",
    }
