"""A statement as a workbook, with its figures as numbers."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from django.utils import timezone
from django.utils.translation import gettext as _

from bidding.units import price_unit
from groundwork import figures
from losses.statements import Fact, Reading
from losses.wording import CLASSES, TIERS, portfolio_name, rulebook_title, status
from tables.writing import Heading, Value, write_xlsx

Row = Sequence[Value]


def statement_workbook(read: Reading) -> tuple[bytes, str]:
    """The content, and a name for the file."""
    sheets = {_("Loss statement"): _summary(read), _("Charges"): _charges(read)}
    allocation = read.statement.allocation
    name = f"statement-{allocation.case}-{read.statement.member.code}-v{allocation.version}.xlsx"
    return write_xlsx({title: list(rows) for title, rows in sheets.items()}), name


def _fact(fact: Fact) -> Row:
    return (
        fact.label,
        fact.value,
        price_unit(fact.quote) if isinstance(fact.value, Decimal) else None,
    )


def _summary(read: Reading) -> Iterator[Row]:
    statement, allocation = read.statement, read.statement.allocation
    yield (Heading(_("Loss statement")),)
    yield _("Member"), str(statement.member)
    yield _("Case"), f"{allocation.case} {allocation.case.defaulter}"
    yield _("Rulebook"), rulebook_title(allocation.rulebook)
    yield _("Version"), allocation.version
    yield _("Status"), status(statement, allocation.provisional)[0]
    yield _("Issued"), figures.moment(allocation.made_at)
    yield _fact(Fact(_("Your charge"), statement.charge))
    if (difference := getattr(statement, "difference", None)) is not None:
        yield _fact(Fact(_("Difference from the last final version"), difference))
    yield from map(_fact, read.facts)
    for section in read.sections:
        bidder_class = section.standing["bidder_class"]
        yield ()
        yield (
            Heading(portfolio_name(section.standing["portfolio"])),
            str(CLASSES.get(bidder_class, "")),
        )
        yield from map(_fact, [*section.facts, Fact(_("Charged here"), section.charge)])
    if accounts := read.haircut_by_account:
        yield ()
        yield [Heading(text) for text in (_("The haircut by account"), _("Gain"), _("Charge"))]
        yield from ((row["account"], row["gain"], row["amount"]) for row in accounts)
    if read.balances:
        yield ()
        yield [Heading(text) for text in (_("Call"), _("Called"), _("Paid"), _("Due at"))]
        for each in read.balances:
            due = figures.moment(each.due_at) if each.due_at else None
            yield str(each.kind.label), each.called, each.paid, due
    if read.repayments:
        yield ()
        yield [Heading(text) for text in (_("Recoveries"), _("Repaid"), _("Recorded"))]
        for row in read.repayments:
            yield str(TIERS[row.tier]), row.amount, timezone.localdate(row.recovery.recorded_at)


def _charges(read: Reading) -> Iterator[Row]:
    header = (
        *(_("Portfolio"), _("Rule"), _("Amount"), _("Paid by all at this step")),
        *(_("Your weight"), _("Total weight"), _("Explanation")),
    )
    yield [Heading(text) for text in header]
    for section in read.sections:
        for charge in section.charges:
            yield (
                *(portfolio_name(charge.line.portfolio), charge.citation, charge.line.amount),
                *(charge.paid_by_all, charge.own_weight, charge.total_weight, charge.sentence),
            )
