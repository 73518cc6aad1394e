import json
import os
import subprocess
import sys
from pathlib import Path

from rulebooks.calculate import losses
from tests.rulebooks.sample_documents import three_classes, whole_lot

MANAGE = Path(__file__).parents[2] / "manage.py"


def calculate(folder, *arguments):
    """Run the command with no settings at all, so that it has no server to reach."""
    done = subprocess.run(
        [sys.executable, MANAGE, "calculate", *arguments],
        cwd=folder,
        env={"PATH": os.defpath},
        capture_output=True,
        text=True,
    )
    assert "Traceback" not in done.stderr
    return done.returncode, [json.loads(line) for line in done.stdout.splitlines()]


def test_it_needs_no_settings_or_servers(tmp_path):
    (tmp_path / "case.json").write_text(json.dumps(three_classes()), encoding="utf-16")
    assert calculate(tmp_path, "losses", "case.json") == (0, [losses(three_classes())])


def test_a_bad_file_gets_its_line_and_the_rest_go_on(tmp_path):
    (tmp_path / "bad.json").write_text(json.dumps(whole_lot() | {"two\nlines": 1}))
    (tmp_path / "good.json").write_text(json.dumps(whole_lot(("甲银行", "1"))))
    status, (bad, absent, good) = calculate(tmp_path, "winners", "bad.json", "absent", "good.json")
    assert status == 1
    assert bad["error"].startswith("two\nlines: unknown field")
    assert absent["error"].startswith("file absent: ")
    assert good["awards"][0]["bidder"] == "甲银行"
