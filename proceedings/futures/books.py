"""What each member holds at the end of a day, and whether the next day starts from it."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from groundwork import clock, figures
from proceedings.futures import selectors
from proceedings.futures.models import TradingDay

SIDES = ("long", "short")
# Its "positions" by contract, and its "trading_margin" as text.
Book = dict[str, Any]
EMPTY: Book = {"positions": {}, "trading_margin": "0.00"}


def held(positions: Mapping[str, Mapping[str, int]]) -> dict[str, dict[str, int]]:
    """Both sides of each contract in which anything is held."""
    sides = {key: {side: row.get(side, 0) for side in SIDES} for key, row in positions.items()}
    return {key: sides[key] for key in sorted(sides) if any(sides[key].values())}


def closing_books(day: TradingDay) -> dict[str, Book]:
    """By account number, after the day's transfers."""
    books = {
        row.member.code: {"positions": row.positions, "trading_margin": str(row.trading_margin)}
        for row in day.statements.select_related("member")
    }
    for transfer in day.transfers.order_by("id"):
        books |= {code: both["after"] for code, both in transfer.books.items()}
    return books


def merged(one: Book, other: Book) -> Book:
    """Art. 56 moves the positions and their margin, and nothing else."""
    parts = one["positions"], other["positions"]
    positions = {
        key: {side: sum(part[key][side] for part in parts if key in part) for side in SIDES}
        for key in parts[0] | parts[1]
    }
    margin = Decimal(one["trading_margin"]) + Decimal(other["trading_margin"])
    return {"positions": held(positions), "trading_margin": str(margin)}


def doubts(day: TradingDay) -> list[str]:
    """What two staff have to give a reason for, before a draft is published."""
    found = list(_breaks(day, last)) if (last := selectors.last_published(day.service_id)) else []
    if day.calls_due_at <= clock.now() and day.statements.filter(margin_call__gt=0).exists():
        found.append(_("The time for meeting the margin calls has already passed (Art. 42)."))
    return found


def _breaks(day: TradingDay, last: TradingDay) -> Iterator[str]:
    """A delivery, an expiry or a day cleared elsewhere can explain these, so they are no errors."""
    for contract in day.input["contracts"]:
        was = last.prices.get(contract["id"])
        if was and Decimal(was["price"]) != Decimal(contract["previous_settlement"]):
            text = _("%(contract)s settled at %(price)s on %(date)s. The file differs (Art. 38).")
            yield text % {"contract": contract["id"], "price": was["price"], "date": last.date}
    accounts = {row["id"]: row for row in day.input["members"]}
    statements = {row.member.code: row for row in last.statements.select_related("member")}
    for code, book in closing_books(last).items():
        account, words = accounts.get(code, {}), {"member": code, "date": last.date}
        if held(account.get("positions", {})) != book["positions"]:
            yield (_("%(member)s does not start with its positions of %(date)s (Art. 39).") % words)
        for key, label in (
            ("clearing_deposit", _("Clearing deposit")),
            ("trading_margin", _("Trading margin")),
            ("usable_collateral", _("Usable collateral")),
        ):
            closed = Decimal(book.get(key) or getattr(statements.get(code), key, 0))
            if Decimal(account.get("previous", {}).get(key, 0)) != closed:
                text = _(
                    "%(member)s, %(label)s: %(amount)s on %(date)s. The file differs (Art. 41)."
                )
                yield text % {**words, "label": label, "amount": figures.money(closed)}
