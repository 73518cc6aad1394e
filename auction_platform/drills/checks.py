"""Whether the books balance. Each check yields what it finds wrong."""

import hashlib
import json
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey

from auction_platform.drills.books import Books, Proofs
from auction_platform.drills.client import Json
from bidding import verifying
from groundwork.figures import money
from losses.replay.replaying import replay
from rulebooks import calculate
from rulebooks.fields import CCP, DEFAULTER

# What is wrong with each claim.
Faults = dict[str, list[str]]


def _total(lines: Iterable[Json]) -> Decimal:
    return sum((Decimal(line["amount"]) for line in lines), Decimal(0))


def _same(lines: Iterable[Json], others: Iterable[Json]) -> bool:
    return sorted(map(_canonical, lines)) == sorted(map(_canonical, others))


def _canonical(content: Json) -> bytes:
    return json.dumps(content, sort_keys=True, separators=(",", ":")).encode("ascii")


def _is_signed(document: Json, public_keys: dict[str, str]) -> bool:
    """As a bidder would check it, with none of the code that signed it."""
    digest = hashlib.sha256(_canonical(document["content"])).hexdigest()
    try:
        key = Ed25519PublicKey.from_public_bytes(bytes.fromhex(public_keys[document["key_id"]]))
        key.verify(bytes.fromhex(document["signature"]), f"{document['format']}\n{digest}".encode())
    except (KeyError, ValueError, InvalidSignature):
        return False
    return digest == document["digest"]


def lines_add_up(books: Books) -> Iterator[str]:
    allocation = books.allocation
    if allocation["provisional"]:
        yield "The last allocation is still provisional."
    totals = {
        "The lines and what is uncovered": _total(books.lines) + Decimal(allocation["uncovered"]),
        "The allocation's losses": Decimal(allocation["total_loss"]),
    }
    for what, total in totals.items():
        if total != books.own_loss:
            yield f"{what} come to {money(total)}, and not {money(books.own_loss)}."


def margin_is_counted(books: Books) -> Iterator[str]:
    margins = (tier for tier in books.allocation["tiers"] if tier["tier"].endswith("_margin"))
    counted = sum((Decimal(tier["capacity"]) for tier in margins), Decimal(0))
    if counted != books.own_margin:
        yield f"The waterfall has {money(counted)} of margin, and not {money(books.own_margin)}."


def statements_agree(books: Books) -> Iterator[str]:
    payers = {line["payer"] for line in books.lines}
    for code in sorted(payers - {CCP, DEFAULTER, *books.statements}):
        yield f"{code} is charged, and has no statement."
    for code, read in books.statements.items():
        own = [line for line in books.lines if line["payer"] == code]
        if (charge := Decimal(read["statement"]["charge"])) != _total(own):
            yield f"{code} is told {money(charge)}, and its lines come to {money(_total(own))}."
        if not _same(own, (line for section in read["portfolios"] for line in section["lines"])):
            yield f"The statement of {code} shows other lines than the allocation."


def input_recomputes(books: Books) -> Iterator[str]:
    if not _same(calculate.losses(books.stored_input)["lines"], books.lines):
        yield "The stored input gives other lines."


def receipts_are_signed(books: Proofs) -> Iterator[str]:
    for receipts in books.receipts.values():
        for receipt in receipts:
            if not _is_signed(receipt, books.public_keys):
                yield f"Receipt {receipt['content']['bid']} is not signed by a published key."


def closing_records_hold_the_receipts(books: Proofs) -> Iterator[str]:
    for round, receipts in books.receipts.items():
        record = books.closing_records[round]
        if not _is_signed(record, books.public_keys):
            yield f"The closing record of round {round} is not signed by a published key."
        lots = record["content"]["lots"]
        listed = {(lot["lot"], digest) for lot in lots for digest in lot["digests"]}
        held = {(receipt["content"]["lot"], receipt["digest"]) for receipt in receipts}
        for _lot, digest in sorted(held - listed):
            yield f"The closing record of round {round} lacks {digest}."
        for _lot, digest in sorted(listed - held):
            yield f"The closing record of round {round} lists {digest}, which has no receipt."


def export_replays(books: Proofs) -> Iterator[str]:
    keys = verifying.public_keys([{"public_key": key} for key in books.public_keys.values()])
    try:
        yield from replay(books.export, keys).faults
    except verifying.Unproven as error:
        yield f"The export: {error}."


OF_PROOFS: dict[str, Callable[[Proofs], Iterator[str]]] = {
    "Every receipt is signed by the published key": receipts_are_signed,
    "The closing records list exactly those receipts": closing_records_hold_the_receipts,
    "The auditor's export replays": export_replays,
}
CHECKS: dict[str, Callable[[Books], Iterator[str]]] = {
    "The lines add up to the loss that the drill worked out": lines_add_up,
    "The margin is the defaulter's cash and the proceeds of its collateral": margin_is_counted,
    "Each member's statement agrees with the lines": statements_agree,
    "The stored input recomputes to the same lines": input_recomputes,
    **OF_PROOFS,
}


def faults_in_proofs(proofs: Proofs) -> Faults:
    return {claim: list(check(proofs)) for claim, check in OF_PROOFS.items()}


def faults_in(books: Books) -> Faults:
    return {claim: list(check(books)) for claim, check in CHECKS.items()}
