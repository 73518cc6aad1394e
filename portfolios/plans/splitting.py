"""Carrying out a split. The parts' value, settled value and costs add up to the whole's."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cases.services import record_figures
from groundwork.figures import money
from groundwork.phrases import Phrase
from groundwork.refusals import Invalid, OutOfOrder
from members.models import User
from portfolios.models import Plan, Portfolio, Valuation
from portfolios.plans import dividing
from portfolios.pools import LEAST_RISK
from portfolios.storing import add_portfolio
from rulebooks import sharing
from rulebooks.money import from_fen, to_fen

# One part's `value`, `risk` and `settled_value`, and perhaps its `costs`.
Figures = Mapping[str, Decimal | None]

SPLIT = Phrase("portfolio.split", gettext_noop("Split portfolio %(portfolio)s into %(parts)s."))
PART = Phrase(
    "portfolio.part",
    gettext_noop(
        "%(portfolio)s (value %(value)s, risk %(risk)s, last settled value %(settled_value)s, "
        "costs %(costs)s)"
    ),
)


def require_splittable(portfolio: Portfolio) -> None:
    if not portfolio.can_be_split:
        raise OutOfOrder(
            "cannot_split",
            _(
                "Only a portfolio that is still held whole, and in no round, can be split. "
                "A repo position and a collateral bond are never split."
            ),
        )


def split(plan: Plan, given: Sequence[Figures], actor: User) -> None:
    """The caller holds the case's lock."""
    whole = plan.portfolio
    require_splittable(whole)
    parts = dividing.divide(whole, plan.terms)
    latest = whole.valuation
    if dividing.needs_figures(plan):
        figures = _checked(whole, given, len(parts))
        dv01: list[list[dict[str, str]]] = [[] for _part in parts]
    else:
        weights = [part.weight(whole) for part in parts]
        figures = {name: _share(total, weights) for name, total in totals_of(whole).items()}
        figures["risk"] = [max(risk, LEAST_RISK) for risk in _share(latest.risk, weights)]
        dv01 = _shared_dv01(latest, weights)
    stored = []
    for index, part in enumerate(parts):
        own = {name: amounts[index] for name, amounts in figures.items()}
        portfolio = Portfolio(
            case=whole.case,
            parent=whole,
            name=part.name,
            account=whole.account,
            client=whole.client,
            product=whole.product,
            settled_value=own["settled_value"],
            costs=own["costs"],
        )
        valuation = Valuation(
            as_of=latest.as_of,
            value=own["value"],
            risk=own["risk"],
            dv01=dv01[index],
            curves=latest.curves,
        )
        add_portfolio(portfolio, valuation, part.positions)
        stored.append(PART(portfolio=portfolio, **own))
    whole.status = Portfolio.Status.SPLIT
    whole.save(update_fields=["status"])
    record_figures(whole.case, SPLIT(portfolio=whole, parts=stored), actor)


def totals_of(whole: Portfolio) -> dict[str, Decimal]:
    """Risk is not among them: positions that offset each other are riskier apart."""
    return {
        "value": whole.valuation.value,
        "settled_value": whole.settled_value,
        "costs": whole.costs,
    }


def _checked(whole: Portfolio, given: Sequence[Figures], count: int) -> dict[str, list[Decimal]]:
    figures = {
        name: [amount for part in given if (amount := part.get(name)) is not None]
        for name in ("value", "risk", "settled_value", "costs")
    }
    if not figures["costs"] and figures["risk"] and min(figures["risk"]) > 0:
        figures["costs"] = _share(whole.costs, figures["risk"])
    if figures["risk"] and min(figures["risk"]) <= 0:
        raise Invalid("bad_figures", _("The risk must be more than zero."), field="parts")
    if len(given) != count or any(len(amounts) != count for amounts in figures.values()):
        message = _(
            "Give the value, risk and last settled value of each of the %(count)s parts. "
            "Give the costs of all of them, or of none."
        )
        raise Invalid("bad_figures", message % {"count": count}, field="parts")
    labels = {
        "value": _("Mark-to-market value"),
        "settled_value": _("Last settled value"),
        "costs": _("Hedging and other costs"),
    }
    gap = _("%(figure)s: the parts add up to %(parts)s, but the whole has %(whole)s.")
    if errors := [
        gap % {"figure": labels[name], "parts": money(added), "whole": money(total)}
        for name, total in totals_of(whole).items()
        if (added := sum(figures[name], Decimal(0))) != total
    ]:
        raise Invalid.of_fields("parts_do_not_add_up", {"parts": errors})
    return figures


def _share(amount: Decimal, weights: Sequence[Decimal]) -> list[Decimal]:
    """To the fen, whatever the sign. The odd fen go to the first parts."""
    keyed = {f"{index:03d}": weight for index, weight in enumerate(weights)}
    shares = sharing.split(abs(to_fen(amount, "amount")), sharing.whole_weights(keyed))
    return [from_fen(shares[key] if amount > 0 else -shares[key]) for key in keyed]


def _shared_dv01(valuation: Valuation, weights: Sequence[Decimal]) -> list[list[dict[str, str]]]:
    shares = {row["tenor"]: _share(Decimal(row["amount"]), weights) for row in valuation.dv01}
    return [
        [{"tenor": tenor, "amount": str(amounts[index])} for tenor, amounts in shares.items()]
        for index in range(len(weights))
    ]
