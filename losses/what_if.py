"""The waterfall with one portfolio's price or loss moved. It stores nothing.

It reads the case as the job does, so the only bids in it are those of decided lots. Those members
keep their classes and gaps, wherever the price is moved to.
"""

from dataclasses import dataclass, replace
from decimal import Decimal

from django.utils.translation import gettext as _

from bidding.results import Part, result_of
from cases.confidentiality import require_undertaking
from cases.models import Case
from groundwork.refusals import Invalid, OutOfOrder
from groundwork.roles import REVIEWERS, require_role
from losses.inputs import Figures
from losses.jobs import require_mutual_fund
from losses.models import USUAL_RULEBOOK
from losses.prices import price_at, proceeds, typed_price
from losses.waterfall import Waterfall, charges_by_payer
from members.models import Member, User
from portfolios.models import Quote
from rulebooks import losses
from rulebooks.foresight.thresholds import first_touches

PRO_RATA = "shch-pro-rata"
# The search for thresholds allocates dozens of times, within one request.
MOST_PAIRS = 2000


@dataclass(frozen=True)
class Touch:
    tier: str
    loss: Decimal | None
    price: Decimal | None


@dataclass(frozen=True)
class Comparison:
    member: Member
    charge: Decimal
    pro_rata: Decimal | None

    @property
    def difference(self) -> Decimal | None:
        return None if self.pro_rata is None else self.charge - self.pro_rata


@dataclass(frozen=True)
class Outlook:
    """`thresholds` is None in a case that is too large, and `members` is None for the DMG."""

    portfolio: str
    quote: str
    loss: Decimal
    price: Decimal | None
    waterfall: Waterfall
    pro_rata: Waterfall | None
    thresholds: list[Touch] | None
    members: list[Comparison] | None


class WhatIf:
    def __init__(self, user: User, case: Case) -> None:
        require_role(user, REVIEWERS)
        require_undertaking(user, case.pk)
        require_mutual_fund(case)
        self.user, self.case = user, case
        self.result, self.figures = result_of(case), Figures(case)
        self.parts = {part.id: part for part in self.result.parts}
        if not self.parts:
            raise OutOfOrder("no_loss", _("The case has no portfolio and no unpaid amount yet."))

    def suppose(
        self, *, portfolio: str = "", price: str = "", loss: Decimal | None = None
    ) -> Outlook:
        if not (part := self.parts.get(portfolio or next(iter(self.parts)))):
            message = _("The case has no portfolio of this name.")
            raise Invalid("unknown_portfolio", message, field="portfolio")
        quote = part.portfolio.quote if part.portfolio else Quote.AMOUNT
        if (typed := typed_price(price, quote)) is not None:
            if loss is not None:
                raise Invalid(
                    "price_and_loss", _("Give a price or a loss, not both."), field="loss"
                )
            loss = _loss_at(part, typed)
        loss = part.loss if loss is None else loss
        result = self._allocate(part, loss)
        plain = None
        if self.figures.rules.rulebook == USUAL_RULEBOOK:
            plain = self._allocate(part, loss, PRO_RATA)
        survivors = [row.member for row in self.figures.survivors]
        small = len(survivors) * len(self.parts) <= MOST_PAIRS
        return Outlook(
            portfolio=part.id,
            quote=quote,
            loss=loss,
            price=price_at(part, loss) if typed is None else typed,
            waterfall=Waterfall.of_result(result),
            pro_rata=Waterfall.of_result(plain) if plain else None,
            thresholds=self._thresholds(part) if small else None,
            members=_compare(survivors, result, plain) if self.user.oversees else None,
        )

    def _allocate(self, part: Part, loss: Decimal, rulebook: str = "") -> losses.Allocation:
        parts = [replace(each, loss=loss) if each is part else each for each in self.result.parts]
        return self.figures.allocate(replace(self.result, parts=parts), rulebook)

    def _thresholds(self, part: Part) -> list[Touch]:
        return [
            Touch(each.tier, each.loss, price_at(part, each.loss))
            for each in first_touches(lambda loss: self._allocate(part, loss))
        ]


def _loss_at(part: Part, price: Decimal) -> Decimal:
    if not part.portfolio:
        message = _("An unpaid amount has no price. Move its loss instead.")
        raise Invalid("no_price", message, field="price")
    return part.loss + part.proceeds - proceeds(part.portfolio, price, part.volume)


def _compare(
    members: list[Member], result: losses.Allocation, plain: losses.Allocation | None
) -> list[Comparison]:
    charges, plain_charges = charges_by_payer(result), charges_by_payer(plain) if plain else None
    return [
        Comparison(
            member,
            charges[member.code],
            None if plain_charges is None else plain_charges[member.code],
        )
        for member in members
    ]
