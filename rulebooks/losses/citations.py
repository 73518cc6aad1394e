"""Where a step's rule is published."""

from rulebooks.losses.codes import Step
from tables.problems import gettext_noop

GUIDELINES = gettext_noop("SHCH Default Management Guidelines")

# By a code's first part: the title, the word before the place, and how many parts are its number.
_TEXTS = {
    "5-1": (GUIDELINES, "Annex 5-1,", 1),
    "5-2": (GUIDELINES, "Annex 5-2,", 1),
    "shch": (GUIDELINES, "Art.", 1),
    "lch": (gettext_noop("LCH Default Rules"), "Rule", 1),
    "rates": (gettext_noop("LCH Default Rules, Rates Service DMP Annex"), "Rule", 2),
    "forex": (gettext_noop("LCH Default Rules, ForexClear DMP Annex"), "Rule", 2),
    "repo": (gettext_noop("LCH Default Rules, RepoClear DMP Annex"), "Rule", 2),
    "shfe": (gettext_noop("SHFE Clearing Rules"), "Art.", 1),
}
# These tell apart the steps of one paragraph, and are not in the text.
_OWN_WORDS = {"margin", "house-for-client", "fund"}


def citation_of(step: str) -> tuple[str, str]:
    """The title, which can be translated, and a place such as "Rule 2.7(b)(ii)"."""
    text, *parts = Step(step).split(".")
    title, word, depth = _TEXTS[text]
    paragraphs = "".join(f"({part})" for part in parts[depth:] if part not in _OWN_WORDS)
    return title, f"{word} {'.'.join(parts[:depth])}{paragraphs}"
