import json
import re
from pathlib import Path

import pytest

from rulebooks.calculate import KINDS, losses
from rulebooks.losses import RULEBOOKS, Step, allocate_document
from tests.rulebooks.worked_examples import EXAMPLES, PAGES, json_blocks

FORMATS = (Path(__file__).parents[2] / "docs/calculate.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("title", EXAMPLES)
def test_a_worked_example_gives_its_table_and_its_json(title):
    example = EXAMPLES[title]
    document, *shown = json_blocks(example)
    expected = shown[0] if shown else {}
    if rows := [row for row in example.splitlines() if row.startswith("|")]:
        header, _, *lines, uncovered = [
            [cell.strip() or None for cell in row.split("|")[1:-1]] for row in rows
        ]
        expected["lines"] = [dict(zip(header, line, strict=True)) for line in lines]
        expected["uncovered"] = uncovered[-1]
    kind = re.search(r"`calculate ([\w-]+)` gives", example)
    answer = json.loads(json.dumps(KINDS[kind[1] if kind else "losses"](document)))
    assert expected
    assert {name: answer[name] for name in expected} == expected


def test_the_format_page_gives_its_documented_answer():
    document, answer = json_blocks(FORMATS.split("\n## `losses`\n")[1].split("\n## ")[0])
    assert losses(document) == answer


def test_the_pages_have_every_step_and_version_and_an_example_of_every_rulebook():
    documents = [json_blocks(example)[0] for example in EXAMPLES.values()]
    results = [allocate_document(document) for document in documents if "rulebook" in document]
    assert {result.rulebook for result in results} == set(RULEBOOKS)
    codes = (*Step, *(result.version for result in results))
    assert [code for code in codes if not any(f"`{code}`" in page for page in PAGES)] == []
