"""Putting a bid into words, and doubting one that looks like a slip of the hand."""

from collections import Counter
from dataclasses import dataclass
from decimal import Decimal

from django.conf import settings
from django.utils.translation import gettext as _

from bidding.models import Lot, Method
from bidding.offers import Offer
from bidding.units import quoted
from groundwork.figures import money
from portfolios.models import Quote
from portfolios.quotes import FACE_UNIT, cash, fair_price

# Collateral comes with no risk figure, so a bond's price is doubted by its distance alone.
FAR_BOND_PRICE = Decimal("0.1")


@dataclass(frozen=True)
class Doubt:
    code: str
    message: str


@dataclass(frozen=True)
class Reading:
    """What a bidder is told before it confirms."""

    lot: Lot
    offer: Offer

    @property
    def price(self) -> Decimal:
        return self.offer.price_on(self.lot)

    @property
    def quoted(self) -> str:
        return quoted(self.price, self.lot.portfolio.quote)

    @property
    def amount(self) -> Decimal:
        """What the bidder pays the CCP if it gets all that it asks for, at its own price."""
        return cash(self.lot.portfolio, self.price, self.offer.volume or 1)

    @property
    def who_pays(self) -> str:
        amount = self.amount
        figures = {"amount": money(abs(amount))}
        if self.offer.volume:
            figures["face"] = money(Decimal(self.offer.volume * FACE_UNIT))
            if amount < 0:
                return (
                    _(
                        "You deliver up to %(face)s of face value, and the CCP pays "
                        "you %(amount)s for all of it."
                    )
                    % figures
                )
            return (
                _("You buy up to %(face)s of face value, and pay the CCP %(amount)s for all of it.")
                % figures
            )
        if (portfolio := self.lot.portfolio).quote == Quote.RATE:
            assert portfolio.repo_amount
            figures["end"] = money(portfolio.repo_amount)
            if amount < 0:
                return _("You borrow %(amount)s, and repay %(end)s on the end leg.") % figures
            return _("You lend %(amount)s, and are repaid %(end)s on the end leg.") % figures
        if not amount:
            return _("You take the portfolio, and neither side pays.")
        if amount < 0:
            return _("The CCP pays you %(amount)s to take the portfolio.") % figures
        return _("You pay the CCP %(amount)s for the portfolio.") % figures

    @property
    def difference(self) -> Decimal:
        return self.price - fair_price(self.lot.valuation)

    @property
    def distance(self) -> str:
        if not self.difference:
            return _("That is exactly the mark-to-market value.")
        portfolio = self.lot.portfolio
        text = {
            (False, False): _(
                "That is %(gap)s below the mark-to-market value of %(value)s: in your favour."
            ),
            (True, False): _(
                "That is %(gap)s above the mark-to-market value of %(value)s: in the CCP's favour."
            ),
            (False, True): _(
                "That is %(gap)s below the mark-to-market value of %(value)s: in the CCP's favour."
            ),
            (True, True): _(
                "That is %(gap)s above the mark-to-market value of %(value)s: in your favour."
            ),
        }[self.difference > 0, portfolio.lowest_wins]
        return text % {
            "gap": quoted(abs(self.difference), portfolio.quote),
            "value": quoted(fair_price(self.lot.valuation), portfolio.quote),
        }

    @property
    def doubts(self) -> list[Doubt]:
        if self.lot.method == Method.QUANTITY:
            return []
        return [doubt for doubt in (self._wrong_sign(), self._far_off()) if doubt]

    def _wrong_sign(self) -> Doubt | None:
        if self.price * fair_price(self.lot.valuation) >= 0:
            return None
        if self.lot.portfolio.quote == Quote.RATE:
            text = _("Check the sign. The market's rate has the other one.")
        elif self.price > 0:
            text = _("Check the sign. The portfolio is a liability, yet you offer to pay for it.")
        else:
            text = _("Check the sign. The portfolio is an asset, yet you ask to be paid for it.")
        return Doubt("wrong_sign", text)

    def _far_off(self) -> Doubt | None:
        portfolio, valuation = self.lot.portfolio, self.lot.valuation
        if portfolio.quote == Quote.PER_HUNDRED:
            if abs(self.difference) <= FAR_BOND_PRICE * fair_price(valuation):
                return None
            text = _(
                "Check the digits. The price is over a tenth away from the mark-to-market value."
            )
        else:
            multiple = settings.FAR_PRICE_RISK_MULTIPLE
            if abs(self.amount - valuation.value) <= multiple * valuation.risk:
                return None
            text = _(
                "Check the digits. The price is further from the mark-to-market value than "
                "%(multiple)s times the risk exposure of %(risk)s."
            ) % {"multiple": multiple, "risk": money(valuation.risk)}
        return Doubt("far_off", text)


@dataclass(frozen=True)
class Commitment:
    """Several bids, and what they come to at their own prices."""

    readings: list[Reading]

    @property
    def pays(self) -> Decimal:
        return sum((max(each.amount, Decimal(0)) for each in self.readings), Decimal(0))

    @property
    def receives(self) -> Decimal:
        return sum((max(-each.amount, Decimal(0)) for each in self.readings), Decimal(0))

    @property
    def remarks(self) -> list[str]:
        """Why an award may differ from these figures. None stands in a bid's way."""
        asked: Counter[Lot] = Counter()
        for reading in self.readings:
            asked[reading.lot] += reading.offer.volume or 0
        too_much = _(
            "%(lot)s: you ask for %(asked)s (10,000s of face), and only %(offered)s are on offer. "
            "You could be awarded the whole lot."
        )
        remarks = [
            too_much % {"lot": lot.portfolio, "asked": f"{volume:,}", "offered": f"{lot.volume:,}"}
            for lot, volume in asked.items()
            if volume > lot.volume
        ]
        if any(lot.method == Method.DUTCH for lot in asked):
            remarks.append(
                _("By the Dutch method you get the marginal price: your own, or a better one.")
            )
        return remarks

    @property
    def is_doubted(self) -> bool:
        return any(reading.doubts for reading in self.readings)
