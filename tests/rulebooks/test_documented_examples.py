import json
import re
from pathlib import Path

import pytest

from rulebooks.calculate import KINDS, losses
from rulebooks.losses import Step, shch_auction

DOCS = Path(__file__).parents[2] / "docs"
READINGS = (DOCS / "rulebooks/shch.md").read_text(encoding="utf-8")
FORMATS = (DOCS / "calculate.md").read_text(encoding="utf-8")
WORKED_EXAMPLES = READINGS.split("\n## Worked examples\n")[1].split("\n## ")[0].split("\n### ")[1:]


def json_blocks(text):
    return [json.loads(block) for block in re.findall(r"```json\n(.*?)```", text, re.DOTALL)]


@pytest.mark.parametrize("example", WORKED_EXAMPLES, ids=lambda text: text.splitlines()[0])
def test_a_worked_example_gives_its_table(example):
    (document,) = json_blocks(example)
    rows = [row for row in example.splitlines() if row.startswith("|")]
    header, _, *lines, uncovered = [
        [cell.strip() or None for cell in row.split("|")[1:-1]] for row in rows
    ]
    answer = losses(document)
    assert {name: answer[name] for name in ("lines", "uncovered")} == {
        "lines": [dict(zip(header, line, strict=True)) for line in lines],
        "uncovered": uncovered[-1],
    }


@pytest.mark.parametrize("kind", ["losses"])
def test_each_kind_gives_its_documented_answer(kind):
    document, answer = json_blocks(FORMATS.split(f"\n## `{kind}`\n")[1].split("\n## ")[0])
    assert KINDS[kind](document) == answer


def test_the_readings_name_every_step_and_the_version():
    assert [
        code
        for code in (*(step for step in Step if step.startswith("5-1")), shch_auction.VERSION)
        if f"`{code}`" not in READINGS
    ] == []
