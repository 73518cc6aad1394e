"""Finding a drill's script by its name."""

from collections.abc import Callable
from importlib import import_module
from pkgutil import iter_modules

from auction_platform.drills import scripts
from auction_platform.drills.checks import Faults
from auction_platform.drills.client import DrillError
from auction_platform.drills.steps import Drill


def script_named(name: str) -> Callable[[Drill], Faults | None]:
    """A script that ends in no loss allocation checks its own books."""
    modules = {each.name.replace("_", "-"): each.name for each in iter_modules(scripts.__path__)}
    if name not in modules:
        known = ", ".join(sorted(modules))
        raise DrillError(f"There is no drill called “{name}”. The drills are: {known}.")
    return import_module(f"{scripts.__name__}.{modules[name]}").play
