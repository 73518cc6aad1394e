"""Replaying a round: from its receipts to its closing record, rankings and awards."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from bidding import proofs
from bidding.models import Bid, Lot
from bidding.standing import standing
from bidding.verifying import Keys, Unproven, check_window, signed_content
from losses.replay.exporting import QUOTING, Json
from portfolios.models import Portfolio
from portfolios.quotes import cash
from rulebooks import winners

FIGURES = {"repo_amount", "fixed_price", "reserve", "tick"}
TAKEN = ("bid.placed", "bid.withdrawn")


@dataclass(frozen=True)
class Sale:
    """A decided lot as the replay has it, from the receipts alone."""

    round: int
    exported: Json
    ranking: list[winners.Bid]
    awards: list[winners.Award]
    lot: Lot


def _typed(row: Json) -> Json:
    return {
        name: Decimal(value) if name in FIGURES and value is not None else value
        for name, value in row.items()
    }


class Rounds:
    """Each check yields what does not hold. `sales` and `notes` fill as they run."""

    def __init__(self, case: Json, keys: Keys) -> None:
        self.case, self.keys = case, keys
        self.portfolios = {
            row["name"]: Portfolio(**_typed({name: row[name] for name in ("name", *QUOTING)}))
            for row in case["portfolios"]
        }
        self.sales: list[Sale] = []
        self.notes: list[str] = []

    def check(self, round: Json) -> Iterator[str]:
        try:
            record = signed_content(round["closing_record"], proofs.CLOSING_RECORD, self.keys)
        except Unproven as error:
            yield f"the closing record: {error}"
            return
        if any(record[name] != round[name] for name in ("round", "opens_at", "closes_at")):
            yield "the closing record is of another round or window"
        if [lot["lot"] for lot in record["lots"]] != [lot["lot"] for lot in round["lots"]]:
            yield "the closing record lists other lots"
            return
        self.notes += [
            f"{round['reference']}: {m} was disqualified." for m in round["disqualified"]
        ]
        for lot, listed in zip(round["lots"], record["lots"], strict=True):
            if lot["outcome"]:
                faults = self._check_lot(lot, round, record, listed["digests"])
                yield from (f"{lot['portfolio']}: {fault}" for fault in faults)
            else:
                self.notes.append(f"{round['reference']} {lot['portfolio']} is not decided yet.")
        if all(lot["outcome"] for lot in round["lots"]):
            yield from self._check_trail(round)

    def _check_trail(self, round: Json) -> Iterator[str]:
        """The closing record cannot show what was done to the bids before it was signed."""
        recorded = {
            entry["data"]["bid"]
            for entry in self.case["trail"]
            if entry["code"] in TAKEN and entry["data"]["lot"].startswith(f"{round['reference']} ")
        }
        held = {
            receipt.get("broken") or receipt["content"]["bid"]
            for lot in round["lots"]
            for receipt in lot["receipts"]
        }
        yield from (f"bid {bid} is in the audit trail, and is gone" for bid in recorded - held)
        yield from (f"bid {bid} is not in the audit trail" for bid in held - recorded)

    def _check_lot(self, row: Json, round: Json, record: Json, listed: list[str]) -> Iterator[str]:
        receipts, digests = [], Counter[str]()
        for document in row["receipts"]:
            if "broken" in document:
                digests[document["digest"]] += 1
                yield f"bid {document['broken']} was altered, or its sealing key is missing"
                continue
            digests[digest := proofs.digest_of(document["content"])] += 1
            try:
                receipts.append(receipt := signed_content(document, proofs.RECEIPT, self.keys))
                check_window(receipt, record)
                if digest not in listed:
                    raise Unproven("it is not in the closing record")
                if receipt["lot"] != row["lot"] or receipt["member"] not in round["invited"]:
                    raise Unproven("its member was not invited to this lot")
            except Unproven as error:
                yield f"bid {document['content']['bid']}: {error}"
        for digest in Counter(listed) - digests:
            yield f"the closing record lists {digest}, and no bid has that digest"

        lot = Lot(portfolio=self.portfolios[row["portfolio"]], **_typed(row["terms"]))
        counted = [each for each in receipts if each["member"] not in round["disqualified"]]
        ranking = self._rank(lot, counted, record["unsealed_at"])
        stated = [(each["bid"], Decimal(each["price"]), each["volume"]) for each in row["ranking"]]
        if stated != [(bid.id, bid.price, bid.volume) for bid in ranking]:
            yield "the ranking does not follow from the receipts"
        if not (decision := row["decision"]) or decision["proposer"] == decision["approver"]:
            yield "no two people approved its decision"
            return
        sale = Sale(round["number"], row, ranking, self._award(lot, row, ranking), lot)
        self.sales.append(sale)
        yield from _check_awards(sale)
        if sale.awards != _by_method(lot, self._surviving(ranking, decision["decided_at"])):
            self.notes.append(
                f"{round['reference']} {row['portfolio']}: a valid bid was passed over. "
                f"The reason: {decision['reason']!r}"
            )

    def _surviving(self, bids: list[winners.Bid], at: str) -> list[winners.Bid]:
        out = {
            row["member"]
            for row in self.case["defaults"]
            if row["permanent_at"] <= at and not (row["discarded_at"] and row["discarded_at"] <= at)
        }
        return [bid for bid in bids if bid.bidder not in out]

    def _rank(self, lot: Lot, receipts: list[Json], unsealed_at: str) -> list[winners.Bid]:
        receipts = sorted(receipts, key=lambda receipt: receipt["received_at"])
        received = [
            Bid(
                pk=place,
                member_id=each["member"],
                kind=each["kind"],
                reference=each["bid"],
                withdraws=each.get("withdraws"),
            )
            for place, each in enumerate(receipts)
        ]
        stood = [
            winners.Bid(
                each["bid"],
                each["member"],
                Decimal(each["price"] or lot.fixed_price),
                each.get("volume", 1),
            )
            for each in (receipts[bid.pk] for bid in standing(lot, received))
        ]
        valid, _rejected = winners.screen(self._surviving(stood, unsealed_at), lot.rules)
        return lot.rules.direction.ranked(valid)

    def _award(self, lot: Lot, row: Json, ranking: list[winners.Bid]) -> list[winners.Award]:
        """What the approved decision comes to."""
        decision, merit = row["decision"], lot.rules.direction.merit
        bids = self._surviving(ranking, decision["decided_at"])
        if cutoff := decision["cutoff"]:
            return _by_method(lot, [b for b in bids if merit(b.price) >= merit(Decimal(cutoff))])
        chosen = [r["bid"] for r in row["ranking"] if r["pseudonym"] == decision["pseudonym"]]
        return _by_method(lot, [bid for bid in bids if bid.id in chosen])


def _by_method(lot: Lot, bids: list[winners.Bid]) -> list[winners.Award]:
    award = winners.award_parts if lot.takes_volume else winners.award_whole
    return list(award(bids, lot.rules).awards)


def _check_awards(sale: Sale) -> Iterator[str]:
    due = [
        (a.bid.id, a.bid.bidder, a.volume, a.price, cash(sale.lot.portfolio, a.price, a.volume))
        for a in sale.awards
    ]
    made = [
        (a["bid"], a["member"], a["volume"], Decimal(a["price"]), Decimal(a["amount"]))
        for a in sale.exported["awards"]
    ]
    if made != due:
        yield "the awards do not follow from the receipts and the approved decision"
