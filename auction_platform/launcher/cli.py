"""The command line of `./run`, and of the installed command."""

import argparse
import sys
from pathlib import Path

from auction_platform.launcher.checks import bench, test
from auction_platform.launcher.console import exit_status
from auction_platform.launcher.drill import drill
from auction_platform.launcher.keys import new_keys
from auction_platform.launcher.manage import manage
from auction_platform.launcher.project import COMMAND_NAME, IS_CHECKOUT, default_data_folder
from auction_platform.launcher.serve import serve
from auction_platform.launcher.services import SERVICES, become_service

COMMANDS = {
    "drill": "[NAME]  play a whole default on throw-away servers (default: irs)",
    "manage": "...  run a management command, on the site in the data folder",
    "keys": " print new keys, as lines for an environment file",
    "service": f"{'|'.join(SERVICES)}  be one process of a production site",
}
if IS_CHECKOUT:
    COMMANDS["test"] = "[--thorough]  run the checks and tests; with other arguments, only pytest"
    COMMANDS["bench"] = "[NAME] [--json]  run the benchmarks, on throw-away servers"


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 0 to 65535")
    return int(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog=COMMAND_NAME,
        usage="%(prog)s [--port N] [--data DIR] [COMMAND ...]",
        description="With no command, start the platform on this machine, with demo data.",
        epilog="commands:\n" + "\n".join(f"  {name} {text}" for name, text in COMMANDS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "--port", type=_port, default=8000, metavar="N", help="default: 8000; 0 takes a free one"
    )
    parser.add_argument("--data", type=Path, metavar="DIR", help="default: ./data")
    parser.add_argument("command", nargs=argparse.REMAINDER, help=argparse.SUPPRESS)
    return parser


def _dispatch(arguments: list[str]) -> int:
    parser = _parser()
    options = parser.parse_args(arguments)
    data = options.data or default_data_folder()
    if not options.command:
        return serve(port=options.port, data=data)
    command, *rest = options.command
    if command not in COMMANDS:
        parser.error(f"no command {command!r}: choose from {', '.join(COMMANDS)}")
    if command == "manage":
        return manage(rest, data=data)
    if command == "keys":
        print(*(f"{name}={key}" for name, key in new_keys().items()), sep="\n")
        return 0
    if command == "service":
        if len(rest) != 1 or rest[0] not in SERVICES:
            parser.error(f"service takes one of {', '.join(SERVICES)}")
        become_service(rest[0], port=options.port, data=data)
    if command == "test":
        return test(rest)
    if command == "bench":
        return bench(rest)
    drill_parser = argparse.ArgumentParser(prog=f"{COMMAND_NAME} drill")
    drill_parser.add_argument("name", nargs="?", default="irs", help="default: irs")
    return drill(drill_parser.parse_args(rest).name)


def main() -> int:
    return exit_status(lambda: _dispatch(sys.argv[1:]))
