"""What the person at the terminal is told, and how they stop us."""

import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from types import FrameType

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


class LaunchError(Exception):
    """Something that the user can put right. It is shown without a traceback."""


class Interrupted(BaseException):
    def __init__(self, signal_number: int) -> None:
        self.signal_number = signal_number


def say(message: str) -> None:
    # After SIGHUP there is no terminal left to write to.
    with suppress(OSError):
        print(message, file=sys.stderr, flush=True)


def _interrupt(signal_number: int, frame: FrameType | None) -> None:
    # A second Ctrl-C must not cut the shutdown short.
    for number in STOP_SIGNALS:
        signal.signal(number, lambda *_: None)
    raise Interrupted(signal_number)


def exit_status(command: Callable[[], int]) -> int:
    """Run a command so that a stop signal unwinds it, and a failure is put in words."""
    for number in STOP_SIGNALS:
        under_nohup = number == signal.SIGHUP and signal.getsignal(number) == signal.SIG_IGN
        if not under_nohup:
            signal.signal(number, _interrupt)
    try:
        return command()
    except Interrupted as interruption:
        return 128 + interruption.signal_number
    except (LaunchError, OSError) as error:
        say(f"Error: {error}")
        return 1
