import json
import re
from pathlib import Path

from rulebooks.calculate import winners

PAGE = (Path(__file__).parents[2] / "docs/winners.md").read_text(encoding="utf-8")


def test_each_example_gives_its_documented_answer():
    blocks = [json.loads(block) for block in re.findall(r"```json\n(.*?)```", PAGE, re.DOTALL)]
    assert blocks
    assert [winners(document) for document in blocks[::2]] == blocks[1::2]
