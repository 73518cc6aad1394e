"""Identifiers, such as a bond's code or a trader's id, whose leading zeros matter."""

import re

from tables.characters import plain
from tables.columns import Column
from tables.problems import Unreadable, excerpt, gettext_noop

_CODE = re.compile(r"[A-Za-z0-9][A-Za-z0-9._@/-]{0,39}")
_SPOILT = re.compile(r"[0-9]+[.,][0-9]+(?:E[-+]?[0-9]+)?|[0-9]E[-+][0-9]+", re.IGNORECASE)


class Code(Column):
    def normalise(self, text: str) -> str:
        code = plain(text).removeprefix("'")
        if _SPOILT.fullmatch(code):
            raise Unreadable.because(
                gettext_noop(
                    "“%(value)s” is a code that was turned into a number. Format the column as "
                    "text and enter the code again."
                ),
                value=excerpt(text),
            )
        if not _CODE.fullmatch(code):
            raise Unreadable.because(
                gettext_noop(
                    "“%(value)s” is not a code. Write up to 40 letters and digits, with no spaces."
                ),
                value=excerpt(text),
            )
        return code
