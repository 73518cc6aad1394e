import io
import json

import pytest
from django.core.management import call_command

from portfolios.management.commands.check_portfolio import Command
from tests.portfolios.files.annex_example import CONTRACTS, POSITIONS

GOOD = {"product": "irs", "positions": POSITIONS, "warnings": []}


@pytest.fixture
def good(tmp_path):
    path = tmp_path / "good.csv"
    path.write_text(CONTRACTS)
    return path


def test_a_good_file(good):
    output = io.StringIO()
    call_command(Command(), good, stdout=output)
    assert json.loads(output.getvalue()) == GOOD


def test_bad_files_get_their_lines_and_fail_the_command(good, tmp_path):
    bad = tmp_path / "bad.csv"
    bad.write_text(CONTRACTS.replace("2016-05-19", "soon"))
    output = io.StringIO()
    with pytest.raises(SystemExit) as stopped:
        call_command(Command(), bad, tmp_path / "missing.csv", good, stdout=output)
    first, second, third = map(json.loads, output.getvalue().splitlines())
    assert stopped.value.code == 1
    assert first["error"].startswith("Row 3, column “Maturity Date”")
    assert "missing.csv" in second["error"]
    assert third == GOOD
