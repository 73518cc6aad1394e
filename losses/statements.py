"""A statement as its member reads it, in the same number of queries at any size."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from bidding.units import quoted
from cases.models import ZERO
from groundwork.phrases import Phrase
from losses import calls
from losses.explaining import Charge, explain, why
from losses.input_tables import shown
from losses.models import Line, Repayment, Statement
from losses.selectors import statements_for
from losses.wording import input_value
from members.models import User
from oversight import audit
from portfolios.models import Quote
from rulebooks.losses import RULEBOOKS, Tier

SAW_STATEMENT = Phrase(
    "look.statement",
    gettext_noop("Looked at the statement of %(member)s, version %(version)s, with its bids."),
)

NO_STANDING: dict[str, Any] = {"quote": Quote.AMOUNT.value} | dict.fromkeys(
    ("winning_price", "bid", "bidder_class", "gap", "fund_pool", "supplementary_pool")
)


@dataclass(frozen=True)
class Fact:
    label: str
    value: Decimal | str
    quote: str = Quote.AMOUNT

    @property
    def text(self) -> str:
        return quoted(self.value, self.quote) if isinstance(self.value, Decimal) else self.value


@dataclass(frozen=True)
class Section:
    """A member's standing in one portfolio or event, and what it was charged there."""

    standing: dict[str, Any]
    risk: str | None
    charges: list[Charge]

    @property
    def lines(self) -> list[Line]:
        return [charge.line for charge in self.charges]

    @property
    def charge(self) -> Decimal:
        return sum((line.amount for line in self.lines), ZERO)

    @property
    def why(self) -> str:
        return why(self.standing)

    @property
    def facts(self) -> list[Fact]:
        row, quote = self.standing, self.standing["quote"]
        known = [
            (_("Winning price"), row["winning_price"], quote),
            (_("Your bid"), row["bid"], quote),
            (_("Your gap"), row["gap"], quote),
            (_("Risk exposure"), self.risk, Quote.AMOUNT),
            (_("Your fund in this pool"), row["fund_pool"], Quote.AMOUNT),
            (
                _("Your supplementary contribution in this pool"),
                row["supplementary_pool"],
                Quote.AMOUNT,
            ),
        ]
        facts = [Fact(label, Decimal(text), unit) for label, text, unit in known if text]
        if row["bidder_class"] and row["bid"] is None:
            facts.insert(bool(row["winning_price"]), Fact(_("Your bid"), _("No bid")))
        return facts


@dataclass(frozen=True)
class Reading:
    statement: Statement
    sections: list[Section]
    balances: list[calls.Balance]
    repayments: list[Repayment]

    @property
    def total_risk(self) -> Decimal:
        return sum((Decimal(section.risk or 0) for section in self.sections), ZERO)

    @property
    def repaid(self) -> Decimal:
        return sum((row.amount for row in self.repayments), ZERO)

    @property
    def haircut_by_account(self) -> list[dict[str, Any]]:
        """A general clearing member's amount is the sum of its accounts' (Annex 5-1 VII)."""
        own = self.statement.figures
        return [
            {"account": name, "gain": Decimal(own["inputs"]["gains"][name]), "amount": Decimal(cut)}
            for name, cut in own["haircut_by_account"].items()
        ]

    @property
    def facts(self) -> Iterator[Fact]:
        own = self.statement.figures
        yield Fact(_("Default fund contribution"), Decimal(own["fund"]))
        yield Fact(_("Supplementary contribution"), Decimal(own["supplementary"]))
        yield Fact(_("Risk of all portfolios"), self.total_risk)
        for each in RULEBOOKS[self.statement.allocation.rulebook].member_inputs:
            if value := shown(each, own["inputs"]):
                yield Fact(
                    _(each.label), value if isinstance(value, Decimal) else input_value(value)
                )
        if given_back := Decimal(own["given_back"]):
            yield Fact(_("Given back from gains, and already deducted"), given_back)
        allocation, adjustments = self.statement.allocation, dict(own["days"])
        by_gains = Tier.GAINS_HAIRCUT in RULEBOOKS[allocation.rulebook].member_tiers
        for day, uncovered, total in allocation.shares["days"]:
            for label, figure in (
                (_("Day %(day)s: uncovered loss"), uncovered),
                (
                    _("Day %(day)s: all members' gains so far")
                    if by_gains
                    else _("Day %(day)s: all members' funds"),
                    total,
                ),
                (_("Day %(day)s: taken from you"), adjustments.get(day, ZERO)),
            ):
                yield Fact(label % {"day": day}, Decimal(figure))


def read_statement(user: User, statement_id: int) -> Reading:
    statements = statements_for(user).defer(None).defer("allocation__input")
    statement = get_object_or_404(statements, pk=statement_id)
    allocation, member = statement.allocation, statement.member
    look = SAW_STATEMENT(member=member, version=allocation.version)
    audit.record_look(look, actor=user, case_id=allocation.case_id)
    told = {(row["portfolio"], row["step"]): row for row in allocation.shares["steps"]}
    standings = {row["portfolio"]: row for row in statement.standings}
    charges = defaultdict(list)
    for line in allocation.lines.filter(payer=member.code):
        # A step on the total, or an event such as the market's move, has no portfolio of the case.
        standing = standings.setdefault(line.portfolio, NO_STANDING | {"portfolio": line.portfolio})
        totals = told.get((line.portfolio, line.step), {})
        charges[line.portfolio].append(
            explain(line, allocation.rulebook, standing, statement.figures, totals)
        )
    risks = allocation.shares["risks"]
    # LCH meets exchange losses, then market losses, and only then the auctions.
    names = sorted(name for name in standings if name is not None and name not in risks)
    names += [name for name in standings if name not in names]
    repayments = Repayment.objects.filter(case=allocation.case_id, payer=member.code)
    return Reading(
        statement,
        [Section(standings[name], risks.get(name), charges[name]) for name in names],
        calls.balances(case=allocation.case_id, member=member),
        list(repayments.select_related("recovery").defer("recovery__input")),
    )
