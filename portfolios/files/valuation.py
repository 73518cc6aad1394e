"""Reading and cross-checking sections II to IV of Annex 13-1: value, risk, DV01 and curves."""

from datetime import date
from decimal import Decimal
from typing import Any

from portfolios.files.contents import ValuationFile
from portfolios.files.rates import doubt_rates
from portfolios.files.valuation_layout import Series, ValuationLayout
from tables.problems import Problem, gettext_noop
from tables.values import Values


def read_layout(layout: ValuationLayout, values: Values) -> ValuationFile:
    single = {key: spot.read(values) for key, spot in layout.single.items()}
    value, risk, as_of = single.get("value"), single.get("risk"), single.get("as_of")
    if risk and Decimal(risk) <= 0:
        unsigned = gettext_noop("The risk exposure must be above zero. Correct the figure.")
        values.findings.error(layout.single["risk"].place(Problem(unsigned)))
    return ValuationFile(
        value=Decimal(value) if value else None,
        risk=Decimal(risk) if risk else None,
        as_of=date.fromisoformat(as_of) if as_of else None,
        dv01=_dv01(layout, values, single.get("total")),
        curves=_curves(layout, values),
    )


def _dv01(layout: ValuationLayout, values: Values, total: str | None) -> list[dict[str, str]]:
    buckets = _by_tenor(layout.dv01, values)
    actual = sum(map(Decimal, buckets.values()), Decimal(0))
    # Only a warning: the annex's own buckets add up to 13.93 under a total of 12.74.
    if total and Decimal(total) != actual:
        differs = gettext_noop(
            "The DV01 buckets add up to %(actual)s yuan, but their total is given as %(stated)s "
            "yuan. The buckets were kept; check them."
        )
        sums = {"actual": f"{actual:,.2f}", "stated": f"{Decimal(total):,.2f}"}
        values.findings.warn(layout.single["total"].place(Problem(differs, sums)))
    return [{"tenor": tenor, "amount": amount} for tenor, amount in buckets.items()]


def _curves(layout: ValuationLayout, values: Values) -> list[dict[str, Any]]:
    curves: list[dict[str, Any]] = []
    for spot, series in layout.curves:
        name, rates = spot.read(values), _by_tenor(series, values)
        if any(curve["name"] == name for curve in curves):
            twice = gettext_noop("Another curve has the same name. Rename or remove one.")
            values.findings.error(spot.place(Problem(twice)))
        if doubt := doubt_rates(rates.values()):
            values.findings.warn(spot.place(doubt))
        points = [{"tenor": tenor, "rate": rate} for tenor, rate in rates.items()]
        curves.append({"name": name, "points": points})
    return curves


def _by_tenor(series: Series, values: Values) -> dict[str, str]:
    figures: dict[str, str] = {}
    for tenor_spot, figure_spot in series:
        tenor, figure = tenor_spot.read(values), figure_spot.read(values)
        if tenor in figures:
            twice = gettext_noop("The tenor %(tenor)s is given twice. Remove one of the two.")
            values.findings.error(tenor_spot.place(Problem(twice, {"tenor": tenor})))
        elif tenor and figure:
            figures[tenor] = figure
    return figures
