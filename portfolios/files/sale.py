"""What follows from a portfolio's rows: its totals, its value, and how it is sold."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from typing import Literal

from portfolios.files.bonds import face_total
from portfolios.files.contents import Position, grouped
from portfolios.files.fx import amount_currencies
from portfolios.files.fx_columns import KINDS
from portfolios.files.repos import each_repo, repo_days
from tables.columns import WAN, Term
from tables.numbers import FEN
from tables.problems import Unreadable, gettext_noop

Total = tuple[Term, Decimal, str]


@dataclass(frozen=True)
class SaleTerms:
    """As the fields of the same names on a stored portfolio."""

    quote: Literal["amount", "per_hundred", "rate"] = "amount"
    lowest_wins: bool = False
    volume: int | None = None
    discount_rate: Decimal | None = None
    repo_amount: Decimal | None = None
    repo_days: int | None = None


def separate(product: str, positions: list[Position]) -> list[tuple[str, list[Position]]]:
    """The groups that cannot share a lot: each collateral bond by its code, each repo by number.

    Anything else is one group, with an empty name.
    """
    if product == "collateral":
        return list(grouped(positions, lambda bond: bond["code"]).items())
    if product == "repo" and len(repos := each_repo(positions)) > 1:
        return [(str(number), repo) for number, repo in enumerate(repos, start=1)]
    return [("", positions)]


def sale_terms(product: str, positions: list[Position]) -> SaleTerms:
    """Of one group from `separate`. Raises Unreadable for more."""
    if len(separate(product, positions)) > 1:
        raise Unreadable.because(
            gettext_noop("Each repo and each collateral bond is sold alone. Load them apart.")
        )
    first = positions[0]
    if product == "repo":
        return SaleTerms(
            "rate",
            lowest_wins=first["direction"] == "lend",
            repo_amount=Decimal(first["end_amount"]),
            repo_days=repo_days(first),
        )
    if product == "collateral" or (product == "bond" and _is_one_bond(positions)):
        return SaleTerms(
            "per_hundred",
            lowest_wins=first.get("direction") == "sell",
            volume=int(face_total(positions).scaleb(-WAN.power)),
            discount_rate=Decimal(rate) if (rate := first.get("discount_rate")) else None,
        )
    return SaleTerms()


def stated_value(product: str, positions: list[Position]) -> Decimal | None:
    """Face value at the fair prices, if every bond has one. What bidders sell counts against."""
    if product not in ("bond", "collateral") or not all(p["fair_price"] for p in positions):
        return None
    value = Decimal(0)
    for bond in positions:
        worth = Decimal(bond["face_value"]) * Decimal(bond["fair_price"]) / 100
        value += -worth if bond.get("direction") == "sell" else worth
    return value.quantize(FEN, ROUND_HALF_UP)


def totals(product: str, positions: list[Position]) -> list[Total]:
    """Sums to check against the source of the file. Each has its currency's code."""
    sums: dict[tuple[Term, str], Decimal] = defaultdict(Decimal)
    if product == "irs":
        names = {
            "defaulter": Term(
                "Notional on which the defaulter pays fixed", "违约方支付固息的名义本金"
            ),
            "ccp": Term(
                "Notional on which the defaulter receives fixed", "违约方收取固息的名义本金"
            ),
        }
        for swap in positions:
            sums[Term("Notional", "名义本金"), "CNY"] += Decimal(swap["notional"])
            sums[names[swap["fixed_payer"]], "CNY"] += Decimal(swap["notional"])
    elif product == "fx":
        for trade in positions:
            for key, currency in amount_currencies(trade).items():
                if trade[key] and (name := _FX_TOTALS.get((trade["kind"], key))):
                    sums[name, currency] += Decimal(trade[key])
    else:
        sums[Term("Face value", "债券面额"), "CNY"] = face_total(positions)
    if product == "repo":
        for repo in each_repo(positions):
            sums[Term("End leg amount", "到期结算金额"), "CNY"] += Decimal(repo[0]["end_amount"])
    if (value := stated_value(product, positions)) is not None:
        sums[Term("Value at fair prices", "按公允价格计算的价值"), "CNY"] = value
    return [(name, amount, currency) for (name, currency), amount in sums.items()]


_FX_TOTALS = {
    (kind, key): Term(f"{name.english}: {english}", f"{name.chinese}：{chinese}")
    for kind, name in KINDS.items()
    for key, english, chinese in [
        ("base_amount", "base currency amount", "基准币种成交量"),
        ("near_base_amount", "near leg amount", "近端基准币种成交量"),
        ("premium", "premium", "期权费"),
    ]
}


def _is_one_bond(positions: list[Position]) -> bool:
    return len({(p["code"], p["direction"], p["settlement_date"]) for p in positions}) == 1
