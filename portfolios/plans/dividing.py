"""Which positions go to which part. A plan stores its terms, and they give the same parts again."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import count as counting
from typing import Any

from django.db import models
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from groundwork import figures
from groundwork.refusals import Invalid, reading
from members.models import Product
from portfolios.disclosure import Shown, shown_totals
from portfolios.files import group_by, slices, split_fields
from portfolios.models import Plan, Portfolio
from portfolios.storing import Terms, part_name
from portfolios.summary import summarise
from tables.limits import MAX_ROWS
from tables.problems import excerpt

MOST_PARTS = 20
GROUPS_LENGTH = 4000
_RANGE = re.compile(r"([0-9]{1,9})(?:-([0-9]{1,9}))?")


class Method(models.TextChoices):
    FIELD = "field", gettext_lazy("By a field")
    HAND = "hand", gettext_lazy("By hand")
    SLICES = "slices", gettext_lazy("Into equal slices of every position")


_NEEDS: dict[str, str] = {Method.FIELD: "field", Method.HAND: "groups", Method.SLICES: "count"}


@dataclass(frozen=True)
class Part:
    name: str
    label: str
    positions: list[Terms]

    def weight(self, whole: Portfolio) -> Decimal:
        """Of a slice. Bonds come in whole units, so their slices can differ by one."""
        if whole.product == Product.BOND:
            return sum((Decimal(bond["face_value"]) for bond in self.positions), Decimal(0))
        return Decimal(1)

    def outline(self, whole: Portfolio) -> dict[str, Any]:
        return {
            "name": self.name,
            "label": self.label,
            "position_count": len(self.positions),
            "totals": summarise(whole.product, self.positions)["totals"],
        }


def fields_of(portfolio: Portfolio) -> dict[str, str]:
    language = figures.language()
    return {
        key: term.in_language(language) for key, term in split_fields(portfolio.product).items()
    }


def terms_of(portfolio: Portfolio, *, method: str, **given: Any) -> dict[str, Any]:
    needed = _NEEDS[method]
    if not given.get(needed):
        raise _bad(_("This way of splitting needs this."), needed)
    for name, value in given.items():
        if value and name != needed:
            raise _bad(_("This belongs to another way of splitting. Leave it empty."), name)
    # A tenor is counted from this day, whatever valuation comes before the plan is approved.
    return {"method": method, needed: given[needed], "as_of": portfolio.valuation.as_of.isoformat()}


def needs_figures(plan: Plan) -> bool:
    return plan.kind == Plan.Kind.SPLIT and plan.terms["method"] != Method.SLICES


def divide(whole: Portfolio, terms: dict[str, Any]) -> list[Part]:
    positions = list(whole.positions.values_list("terms", flat=True))
    if terms["method"] == Method.FIELD:
        groups = _by_field(whole, positions, terms)
    elif terms["method"] == Method.HAND:
        groups = _by_hand(positions, terms["groups"])
    else:
        groups = _into_slices(whole, positions, terms["count"])
    if not 2 <= len(groups) <= MOST_PARTS:
        message = _("A split has from 2 to %(most)s parts, and this gives %(count)s.")
        raise _bad(message % {"most": MOST_PARTS, "count": len(groups)}, _NEEDS[terms["method"]])
    taken = set(whole.case.portfolios.values_list("name", flat=True))
    names = (name for n in counting(1) if (name := part_name(whole.name, str(n))) not in taken)
    return [Part(name, *group) for group, name in zip(groups, names, strict=False)]


def in_words(plan: Plan) -> str:
    if plan.kind != Plan.Kind.SPLIT:
        return ""
    method, field = Method(plan.terms["method"]), plan.terms.get("field")
    return f"{method.label} · {fields_of(plan.portfolio)[field]}" if field else str(method.label)


def shown_parts(plan: Plan) -> Shown | None:
    if not plan.parts:
        return None
    totals = [shown_totals(part["totals"]) for part in plan.parts]
    names = list(dict.fromkeys(name for own in totals for name in own))
    headings = [(_("Name"), False), (_("Holds"), False), (_("Contracts"), True)]
    return Shown(
        [*headings, *((name, True) for name in names)],
        [
            [
                *((part["name"], False), (part["label"], False)),
                (f"{part['position_count']:,}", True),
                *((own.get(name, "\N{EM DASH}"), True) for name in names),
            ]
            for part, own in zip(plan.parts, totals, strict=True)
        ],
    )


def _by_field(
    whole: Portfolio, positions: list[Terms], terms: dict[str, Any]
) -> list[tuple[str, list[Terms]]]:
    if terms["field"] not in (known := split_fields(whole.product)):
        raise _bad(_("Choose one of: %(fields)s.") % {"fields": figures.listing(known)}, "field")
    as_of = date.fromisoformat(terms["as_of"])
    return list(group_by(whole.product, positions, terms["field"], as_of).items())


def _into_slices(
    whole: Portfolio, positions: list[Terms], count: int
) -> list[tuple[str, list[Terms]]]:
    if len(positions) * count > MAX_ROWS:
        message = _("The slices would hold more than %(most)s positions in all. Choose fewer.")
        raise _bad(message % {"most": f"{MAX_ROWS:,}"}, "count")
    with reading("count"):
        return [(f"1/{count}", part) for part in slices(whole.product, positions, count)]


def _by_hand(positions: list[Terms], text: str) -> list[tuple[str, list[Terms]]]:
    left, groups = dict(enumerate(positions, 1)), []
    for line in unicodedata.normalize("NFKC", text).splitlines():
        words = re.findall(r"[^\s,;、]+", re.sub(r"\s*[-–~]\s*", "-", line))
        chosen = {}
        for word in words:
            for number in _numbers(word, len(positions)):
                if number not in left:
                    message = _("Position %(number)s is named twice.")
                    raise _bad(message % {"number": number}, "groups")
                chosen[number] = left.pop(number)
        if chosen:
            groups.append(chosen)
    return [
        (excerpt(_ranges(sorted(group))), [group[number] for number in sorted(group)])
        for group in (*groups, left)
        if group
    ]


def _numbers(word: str, last: int) -> range:
    if match := _RANGE.fullmatch(word):
        start, end = int(match[1]), int(match[2] or match[1])
        if 1 <= start <= end <= last:
            return range(start, end + 1)
    message = _("“%(text)s” is not a number or a range from 1 to %(last)s.")
    raise _bad(message % {"text": excerpt(word), "last": last}, "groups")


def _ranges(numbers: list[int]) -> str:
    held = set(numbers)
    starts = [number for number in numbers if number - 1 not in held]
    ends = [number for number in numbers if number + 1 not in held]
    return ", ".join(f"{a}-{b}" if a < b else str(a) for a, b in zip(starts, ends, strict=True))


def _bad(message: str, field: str) -> Invalid:
    return Invalid("bad_split", message, field=field)
