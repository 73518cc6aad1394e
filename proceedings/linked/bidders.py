"""Figures that staff give for every bidder alike, so that they single out none."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _

from groundwork.figures import listing
from groundwork.refusals import Invalid
from members.models import Member

Row = Mapping[str, Any]


def match(members: Sequence[Member], rows: Sequence[Row]) -> list[tuple[Member, dict[str, Any]]]:
    """Each row names its `member` by account number. What is left of it is its amounts."""
    codes = sorted(member.code for member in members)
    if sorted(row["member"] for row in rows) != codes:
        text = _("Give one row for each of these bidders, and no other: %(codes)s.")
        raise Invalid("other_bidders", text % {"codes": listing(codes)}, field="bidders")
    amounts = {row["member"]: {n: row[n] for n in row if n != "member"} for row in rows}
    return [(member, amounts[member.code]) for member in members]
