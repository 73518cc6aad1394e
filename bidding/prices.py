"""Putting a price into words, and doubting one that looks like a slip of the hand."""

from dataclasses import dataclass
from decimal import Decimal

from django.conf import settings
from django.utils.translation import gettext as _

from groundwork.figures import money
from portfolios.models import Valuation


def who_pays(price: Decimal) -> str:
    """For the bidder."""
    if not price:
        return _("You take the portfolio, and neither side pays.")
    if price < 0:
        return _("The CCP pays you %(amount)s to take the portfolio.") % {"amount": money(-price)}
    return _("You pay the CCP %(amount)s for the portfolio.") % {"amount": money(price)}


@dataclass(frozen=True)
class Doubt:
    code: str
    message: str


@dataclass(frozen=True)
class Reading:
    """What a bidder is told before it confirms."""

    price: Decimal
    valuation: Valuation

    @property
    def who_pays(self) -> str:
        return who_pays(self.price)

    @property
    def difference(self) -> Decimal:
        return self.price - self.valuation.value

    @property
    def distance(self) -> str:
        figures = {"gap": money(abs(self.difference)), "value": money(self.valuation.value)}
        if not self.difference:
            return _("That is exactly the mark-to-market value.")
        if self.difference < 0:
            text = _("That is %(gap)s below the mark-to-market value of %(value)s: in your favour.")
        else:
            text = _(
                "That is %(gap)s above the mark-to-market value of %(value)s: in the CCP's favour."
            )
        return text % figures

    @property
    def doubts(self) -> list[Doubt]:
        found = []
        if self.price * self.valuation.value < 0:
            if self.price > 0:
                text = _(
                    "Check the sign. The portfolio is a liability, yet you offer to pay for it."
                )
            else:
                text = _(
                    "Check the sign. The portfolio is an asset, yet you ask to be paid for it."
                )
            found.append(Doubt("wrong_sign", text))
        multiple = settings.FAR_PRICE_RISK_MULTIPLE
        if abs(self.difference) > multiple * self.valuation.risk:
            text = _(
                "Check the digits. The price is further from the mark-to-market value than "
                "%(multiple)s times the risk exposure of %(risk)s."
            )
            figures = {"multiple": multiple, "risk": money(self.valuation.risk)}
            found.append(Doubt("far_off", text % figures))
        return found
