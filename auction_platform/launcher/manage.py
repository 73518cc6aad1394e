"""`./run manage`"""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import NoReturn

from auction_platform.launcher.backing import BACKING_VARIABLES, Backing, connected, is_on
from auction_platform.launcher.console import LaunchError, say
from auction_platform.launcher.data_folder import DataFolder
from auction_platform.launcher.postgres import Postgres
from auction_platform.launcher.process import Process
from auction_platform.launcher.project import COMMAND_NAME, importable, manage_command

# These need neither servers nor keys, so nothing is started or created for them.
OFFLINE_COMMANDS = {
    "calculate",
    "check_portfolio",
    "verify_receipt",
    "replay_case",
    "translations",
    "help",
    "version",
    "--version",
}


def _become(command: list[str], environment: Mapping[str, str]) -> NoReturn:
    os.execve(command[0], command, environment)


def _environment_of_running_site(published: Mapping[str, str | None]) -> dict[str, str]:
    unset = {name: value for name, value in published.items() if not os.environ.get(name)}
    if missing := [name for name, value in unset.items() if value is None]:
        raise LaunchError(
            f"The running site took {', '.join(missing)} from its environment. Set the same here."
        )
    return connected(os.environ, {name: value for name, value in unset.items() if value})


def manage(arguments: list[str], *, data: Path) -> int:
    command = manage_command(*arguments)
    if (
        not arguments
        or arguments[0] in OFFLINE_COMMANDS
        or {"-h", "--help"} & set(arguments)
        or all(os.environ.get(name) for name in BACKING_VARIABLES)
        or is_on("PRODUCTION", os.environ)
    ):
        _become(command, importable(os.environ))

    folder = DataFolder(data)
    if published := folder.published():
        _become(command, _environment_of_running_site(published))

    with folder.claimed(), Backing(folder, os.environ) as backing:
        database = backing.servers.get("postgres")
        if isinstance(database, Postgres) and database.is_new and arguments[0] != "migrate":
            say(f"Making an empty database in {folder.path}. `{COMMAND_NAME}` makes its tables.")
        backing.start(say)
        return Process("manage", command, backing.environment, holds=folder.holds).run()
