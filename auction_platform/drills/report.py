"""A drill's result, as lines of text."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from django.conf import settings

from auction_platform.drills.books import Books
from auction_platform.drills.checks import Faults
from groundwork.figures import amount
from losses.wording import CLASSES, TIERS


def _table(rows: Sequence[Sequence[str]], *, words: int) -> Iterator[str]:
    """The first `words` columns are text, and the rest are figures."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    yield ""
    for row in rows:
        yield "  ".join(
            cell.ljust(width) if at < words else cell.rjust(width)
            for at, (cell, width) in enumerate(zip(row, widths, strict=True))
        )


def _waterfall(books: Books) -> Iterator[str]:
    allocation = books.allocation
    rows = [[f"Waterfall, {settings.CURRENCY}", "Available", "Used"]]
    for tier in allocation["tiers"]:
        figures = (amount(Decimal(tier[name])) for name in ("capacity", "used"))
        rows.append([str(TIERS[tier["tier"]]), *figures])
    rows.append(["Uncovered", "", amount(Decimal(allocation["uncovered"]))])
    rows.append(["Total loss", "", amount(Decimal(allocation["total_loss"]))])
    return _table(rows, words=1)


def _charges(books: Books) -> Iterator[str]:
    names = [portfolio["id"] for portfolio in books.stored_input["portfolios"]]
    rows = [["Member", *names, f"Charge, {settings.CURRENCY}"]]
    for read in books.statements.values():
        standings = (section["standing"] for section in read["portfolios"])
        classes = {each["portfolio"]: CLASSES.get(each["bidder_class"], "") for each in standings}
        statement = read["statement"]
        cells = (str(classes.get(name, "")) for name in names)
        rows.append([statement["member"]["name"], *cells, amount(Decimal(statement["charge"]))])
    return _table(rows, words=1 + len(names))


def report(books: Books) -> Iterator[str]:
    yield f"The worker has allocated the loss (version {books.allocation['version']})."
    yield from _waterfall(books)
    yield from _charges(books)


def verdicts(faults: Faults) -> Iterator[str]:
    yield ""
    for claim, found in faults.items():
        yield f"{'FAILED' if found else 'ok':<8}{claim}"
        yield from (f"{'':<10}{fault}" for fault in found)
