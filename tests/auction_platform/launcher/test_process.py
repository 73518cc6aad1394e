import os

import psutil
import pytest

from auction_platform.launcher.console import LaunchError
from auction_platform.launcher.process import Process
from auction_platform.launcher.scratch import scratch_folder
from tests.auction_platform.launcher.launching import eventually_none


def test_a_death_is_named_with_the_log_of_this_start_only(tmp_path):
    log = tmp_path / "worker.log"
    log.write_text("yesterday\n")
    process = Process("worker", ["sh", "-c", "echo out of luck >&2; exit 3"], os.environ, log=log)
    process.start()
    with pytest.raises(LaunchError) as failure:
        process.wait_until(lambda: False)
    process.stop()
    assert str(failure.value) == (
        f"worker stopped unexpectedly with status 3. The end of {log}:\n    out of luck"
    )


def test_stopping_a_process_ends_its_children(tmp_path):
    process = Process("web", ["sh", "-c", "sleep 600 & wait"], os.environ, log=tmp_path / "log")
    process.start()
    process.wait_until(lambda: bool(psutil.Process(process.pid).children()))
    children = psutil.Process(process.pid).children()
    process.stop()
    assert eventually_none(children)


def test_a_scratch_folder_is_removed_with_its_contents(tmp_path):
    with scratch_folder(tmp_path) as scratch:
        (scratch.path / "file").touch()
    assert list(tmp_path.iterdir()) == []
