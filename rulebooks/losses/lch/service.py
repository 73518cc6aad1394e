"""What the files of LCH's three services have in common."""

from rulebooks.fields import Field
from rulebooks.losses.lch import distribution, unfunded
from rulebooks.losses.rulebook import Record, only

CASE_INPUTS = (*unfunded.INPUTS, *distribution.CASE_INPUTS)


def check_fields(case: Field, losses: str) -> None:
    """`losses` is the name of the list that has them."""
    common = ("rulebook", "defaulter", "ccp", "gains_haircut", "members")
    case.allow_only(*common, losses, *unfunded.FIELDS, *distribution.FIELDS)
    haircut = case.get("gains_haircut", False)
    if haircut.boolean():
        haircut.refuse("LCH distributes losses day by day: give daily_costs and daily_payments")


def arrange_case(case: Record) -> dict[str, object]:
    return {
        "defaulter": case["defaulter"],
        "ccp": only(case["ccp"], "first_tranche"),
        **only(case, *unfunded.FIELDS, *distribution.FIELDS),
    }


def arrange_member(member: Record, fund: str, called: str, *others: str) -> dict[str, object]:
    """A member's fund and supplementary amount on the site go by the names `fund` and `called`."""
    return {
        "id": member["id"],
        fund: member["fund"],
        called: member.get("supplementary", "0.00"),
        **only(member, *others),
        **distribution.arrange_member(member),
    }
