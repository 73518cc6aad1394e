"""`./run bench [NAME] [--json]`"""

import argparse
import json
import subprocess
import sys
from importlib import import_module
from pkgutil import iter_modules

import bench


def main() -> int:
    names = sorted(each.name for each in iter_modules(bench.__path__) if each.name[0] != "_")
    parser = argparse.ArgumentParser(prog="./run bench")
    parser.add_argument(
        "name", nargs="?", choices=names, help="default: all but `faults`, which is long"
    )
    parser.add_argument("--json", action="store_true", help="one line of JSON for each")
    options = parser.parse_args()
    if not options.name:
        # Each in a process of its own, so that one's memory and settings are not the next one's.
        calls = [
            [sys.executable, "-m", "bench", name, *sys.argv[1:]]
            for name in names
            if name != "faults"
        ]
        return max((subprocess.call(call) for call in calls), default=0)
    figures = import_module(f"bench.{options.name}").run()
    if options.json:
        print(json.dumps({"benchmark": options.name, **figures}))
    else:
        print(options.name, *(f"  {name}: {value}" for name, value in figures.items()), sep="\n")
    return 0


if __name__ == "__main__":
    sys.exit(main())
