"""From a day's tables to its file for `calculate daily-settlement`, and to its result."""

from collections import Counter
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext_noop

from groundwork.refusals import reading
from proceedings.forced.files import LOTS, member_code
from proceedings.futures.files import LAYOUTS
from rulebooks.errors import InputError
from rulebooks.futures.accounts import DailySettlement
from rulebooks.futures.document import settle_document
from tables.layouts import Listing
from tables.records import Record

HELD = range(LOTS.stop)

# The rulebook's refusals are in English, and speak of its own file. These say the same by column.
COLUMNS = {".delivery_month": "delivery", ".previous.trading_margin": "previous_margin"}
REFUSED = gettext_noop("The clearing cannot use this value. Check its length and its decimals.")
RULES = {
    "delivery": gettext_noop("Another contract has the same product and delivery month."),
    "tick": gettext_noop("Give a tick above zero that makes a whole number of fen on one lot."),
    "best_bid": gettext_noop("Give a multiple of the tick, above zero and below the best ask."),
    "locked_at_limit": gettext_noop("A locked contract has a best bid or a best ask, not both."),
    "lots": gettext_noop("This closes more lots than the member holds at this point of the day."),
    "product": gettext_noop("No contract in this product gives the warrant a price (Art. 69)."),
    "quantity": gettext_noop("Give a number above zero."),
    "discount_rate": gettext_noop(
        "Give a rate above zero: at most 80 per cent for a warrant, and 100 otherwise (Art. 70)."
    ),
    **dict.fromkeys(
        ("price_limit", "margin_rate"), gettext_noop("Give a rate above 0, up to 100 per cent.")
    ),
    **dict.fromkeys(
        ("price", "previous_settlement", "best_ask"),
        gettext_noop("Give a price above zero that is a multiple of the tick."),
    ),
    **dict.fromkeys(
        (
            *("previous_margin", "usable_collateral", "deposits", "withdrawals", "fees"),
            *("trading_margin", "allotting_multiplier", "market_value"),
        ),
        gettext_noop("This cannot be negative."),
    ),
}


def _filled(row: Mapping[str, str], *keys: str) -> dict[str, Any]:
    return {key: row[key] for key in keys if row[key]}


def _fractions(row: Mapping[str, str], *keys: str) -> dict[str, str]:
    return {key: f"{Decimal(row[key]).scaleb(-2):f}" for key in keys}


class DayFiles:
    """It checks what spans rows or files. The rulebook checks the rest, and is shown the row."""

    def __init__(self, codes: Mapping[str, str], tables: Mapping[str, bytes | None]) -> None:
        self._codes = codes
        self._contracts: dict[str, dict[str, Any]] = {}
        self._members: dict[str, dict[str, Any]] = {}
        # By the path that names it in the rulebook's errors, where each part came from.
        self._origins: dict[str, tuple[str, Listing, Record]] = {}
        self._paths: dict[int, str] = {}
        for name, layout in LAYOUTS.items():
            if data := tables.get(name):
                self._name = name
                with reading(name), layout.read(data) as self._listing:
                    getattr(self, f"_read_{name}")()
        self.document = {
            "contracts": list(self._contracts.values()),
            "members": list(self._members.values()),
        }

    def settle(self) -> DailySettlement:
        try:
            return settle_document(self.document)
        except InputError as error:
            path = str(error).partition(": ")[0]
            within = (known for known in self._origins if f"{path}.".startswith(f"{known}."))
            name, listing, record = self._origins[max(within, key=len)]
            field = path.rpartition(".")[2]
            key = next((COLUMNS[end] for end in COLUMNS if path.endswith(end)), field)
            listing.refuse(record, key, RULES.get(key, REFUSED))
            with reading(name):
                listing.findings.raise_errors()
            raise

    def _note(self, path: str, record: Record, part: dict[str, Any]) -> dict[str, Any]:
        self._origins[path] = self._name, self._listing, record
        self._paths[id(part)] = path
        return part

    def _append(self, whole: dict[str, Any], key: str, record: Record, **part: Any) -> None:
        parts = whole.setdefault(key, [])
        parts.append(self._note(f"{self._paths[id(whole)]}.{key}[{len(parts)}]", record, part))

    def _read_contracts(self) -> None:
        self._listing.refuse_repeats("contract")
        for index, record in enumerate(self._listing.records):
            row = record.values
            contract = {
                "id": row["contract"],
                "product": row["product"].lower(),
                "delivery_month": row["delivery"][:7],
                "lot_size": self._listing.whole(record, "lot_size", LOTS),
                **_fractions(row, "price_limit", "margin_rate"),
                **_filled(row, "tick", "previous_settlement", "best_bid", "best_ask"),
                "locked_at_limit": row["locked_at_limit"] == "yes",
            }
            self._contracts[row["contract"].lower()] = self._note(
                f"contracts[{index}]", record, contract
            )

    def _read_accounts(self) -> None:
        self._listing.refuse_repeats("member")
        for index, record in enumerate(self._listing.records):
            row = record.values
            account = {
                "id": member_code(self._listing, record, self._codes),
                "type": "ff" if row["type"] == "ff" else "non-ff",
                "previous": {"trading_margin": row["previous_margin"]}
                | _filled(row, "clearing_deposit", "usable_collateral"),
                **_filled(row, "deposits", "withdrawals", "fees", "option_premium"),
                **_filled(row, "trading_margin", "allotting_multiplier"),
                "withdrawals_barred": row["withdrawals_barred"] == "yes",
            }
            self._members[row["member"].lower()] = self._note(f"members[{index}]", record, account)

    def _account(self, record: Record) -> dict[str, Any] | None:
        if not (account := self._members.get(record.values["member"].lower())):
            absent = gettext_noop("The accounts file has no row for this member.")
            self._listing.refuse(record, "member", absent)
        return account

    def _position(self, record: Record) -> dict[str, Any] | None:
        if not (contract := self._contracts.get(record.values["contract"].lower())):
            absent = gettext_noop("The contracts file has no row for this contract.")
            self._listing.refuse(record, "contract", absent)
        if not (account := self._account(record)) or not contract:
            return None
        held, key = account.setdefault("positions", {}), contract["id"]
        if key not in held:
            held[key] = self._note(f"{self._paths[id(account)]}.positions.{key}", record, {})
        return held[key]

    def _read_positions(self) -> None:
        self._listing.refuse_repeats("member", "contract")
        totals = {"long": Counter[str](), "short": Counter[str]()}
        for record in self._listing.records:
            if (position := self._position(record)) is not None:
                for side, total in totals.items():
                    position[side] = self._listing.whole(record, side, HELD)
                    total[record.values["contract"].lower()] += position[side]
        self._listing.findings.raise_errors()
        for key, contract in self._contracts.items():
            if (long := totals["long"][key]) != (short := totals["short"][key]):
                uneven = gettext_noop(
                    "%(contract)s has %(long)s lots long and %(short)s short. The two must be "
                    "equal, or the day's gains and losses will not be (Art. 39)."
                )
                self._listing.refuse(
                    None, "", uneven, contract=contract["id"], long=long, short=short
                )

    def _read_trades(self) -> None:
        totals = {"buy": Counter[tuple[str, str]](), "sell": Counter[tuple[str, str]]()}
        first: dict[tuple[str, str], Record] = {}
        for record in self._listing.records:
            row, lots = record.values, self._listing.whole(record, "lots", LOTS)
            if (position := self._position(record)) is not None:
                terms = _filled(row, "side", "effect", "price")
                self._append(position, "trades", record, lots=lots, **terms)
                totals[row["side"]][level := (row["contract"].lower(), row["price"])] += lots
                first.setdefault(level, record)
        self._listing.findings.raise_errors()
        for level, record in sorted(first.items()):
            if (bought := totals["buy"][level]) != (sold := totals["sell"][level]):
                uneven = gettext_noop(
                    "At this price %(bought)s lots were bought and %(sold)s sold. "
                    "List both sides of every trade (Art. 38)."
                )
                self._listing.refuse(record, "price", uneven, bought=bought, sold=sold)
            self._append(self._contracts[level[0]], "trades", record, lots=bought, price=level[1])

    def _read_collateral(self) -> None:
        for record in self._listing.records:
            row = record.values
            asset = _filled(row | {"product": row["product"].lower()}, "product", "quantity")
            asset |= _filled(row, "market_value")
            if set(asset) != (
                {"product", "quantity"} if row["type"] == "warrant" else {"market_value"}
            ):
                wanted = gettext_noop(
                    "Give a warrant its product and quantity, and a security its market value, "
                    "and nothing else (Art. 69)."
                )
                self._listing.refuse(record, "type", wanted)
            elif account := self._account(record):
                asset |= _fractions(row, "discount_rate")
                self._append(account, "collateral", record, type=row["type"], **asset)
