"""The many ways to type one character, reduced to one."""

import unicodedata

INVISIBLE = dict.fromkeys(
    [0xAD, *range(0x200B, 0x2010), *range(0x202A, 0x202F), 0x2060, *range(0x2066, 0x206A), 0xFEFF]
)

_TO_ASCII = {
    **INVISIBLE,
    **{code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)},
    **dict.fromkeys([0x2212, *range(0x2010, 0x2016), 0x2796, 0xFE58, 0xFE63], "-"),
    **dict.fromkeys([0x2018, 0x2019, 0x02BC], "'"),
    # A Chinese keyboard gives this for the full stop key.
    ord("。"): ".",
    ord("￥"): "¥",
    ord("￡"): "£",
}


def plain(text: str) -> str:
    """Full-width forms, dashes and spaces as ASCII.

    Not NFKC, which would turn 10² into 102.
    """
    return " ".join((text if text.isascii() else text.translate(_TO_ASCII)).split())


def fold(text: str) -> str:
    """A word without its case, width, spacing or punctuation, for looking it up."""
    letters = unicodedata.normalize("NFKC", text).casefold()
    return "".join(c for c in letters if c.isalnum() or c in "%¥$€£")
