"""What the members of a service are told of the resources used (Art. 7(xiii))."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal

from django.db import models
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _

from cases.models import Case
from losses.finality import in_force
from losses.waterfall import Waterfall
from losses.wording import TIERS
from members.models import User
from rulebooks.fields import CCP

# With fewer, one payer could take its own charge from the total and have another's.
FEWEST_PAYERS = 3


@dataclass(frozen=True)
class Use:
    class Extent(models.TextChoices):
        NONE = "none", _("Not used")
        PART = "part", _("Used in part")
        ALL = "all", _("Used up")

    tier: str
    extent: Extent
    # None where it would give away one member's figure, be that the defaulter's.
    amount: Decimal | None

    @property
    def label(self) -> str:
        return str(TIERS[self.tier])


def disclosed_case(user: User, case_id: int) -> Case:
    cases = Case.objects.permanent_defaults().filter(closed_at__isnull=False)
    if not user.oversees:
        cases = cases.filter(survivors__member=user.institution)
    return get_object_or_404(cases, pk=case_id)


def uses(case: Case) -> list[Use]:
    """By the allocation in force, so that a correction shows."""
    if not (final := in_force(case)):
        return []
    members = set(case.survivors.values_list("member__code", flat=True))
    payers = defaultdict(set)
    for tier, payer in final.lines.order_by().values_list("tier", "payer").distinct():
        payers[tier].add(payer)
    found = []
    for step in Waterfall.of(final.tiers, final.total_loss, final.uncovered).tiers:
        paid = payers[step.tier]
        told = paid <= {CCP} or len(paid & members) >= FEWEST_PAYERS
        extent = Use.Extent.ALL if step.used >= step.capacity else Use.Extent.PART
        found.append(
            Use(step.tier, extent if step.used else Use.Extent.NONE, step.used if told else None)
        )
    return found
