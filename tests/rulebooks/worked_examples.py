"""The worked examples of docs/rulebooks/, by their titles."""

import json
import re
from pathlib import Path

FOLDER = Path(__file__).parents[2] / "docs/rulebooks"
PAGES = [page.read_text(encoding="utf-8") for page in sorted(FOLDER.glob("*.md"))]
EXAMPLES = {
    example.splitlines()[0]: example
    for page in PAGES
    for example in page.partition("\n## Worked examples\n")[2].split("\n### ")[1:]
}


def json_blocks(text):
    return [json.loads(block) for block in re.findall(r"```json\n(.*?)```", text, re.DOTALL)]


def example(title):
    return json_blocks(EXAMPLES[title])[0]
