"""A rulebook's inputs for each member or each portfolio, as a table to fill in and upload."""

from decimal import Decimal
from functools import cached_property
from typing import Any

from django.http import Http404
from django.utils import translation
from django.utils.translation import gettext as _

from cases.models import Case
from groundwork import figures
from groundwork.refusals import reading
from losses.inputs import rules_of
from losses.rules import owners
from rulebooks.errors import InputError
from rulebooks.losses import RULEBOOKS, Input, Kind
from tables.columns import YUAN, Column, Term
from tables.listing import read_listing
from tables.problems import Findings, Problem, excerpt, gettext_noop
from tables.writing import Heading, Value, write_table

ROWS = ("members", "portfolios")
_OWNER = {
    "members": Term("Account number", "账号", ("id", "member")),
    "portfolios": Term("Portfolio", "组合", ("id", "name")),
}


def _column(each: Input) -> Column:
    with translation.override("zh-hans"):
        name = Term(each.label, _(each.label), (each.key,))
    if each.kind is Kind.AMOUNT:
        return Column(each.key, "amount", name, YUAN, required=False, blank="")
    return Column(each.key, "text", name, required=False, blank="")


class InputTable:
    def __init__(self, case: Case, rows: str) -> None:
        rules = rules_of(case)
        rulebook, of_members = RULEBOOKS[rules.rulebook], rows == "members"
        self.case, self.rows = case, rows
        self.declared = rulebook.member_inputs if of_members else rulebook.portfolio_inputs
        self.stored = rules.member_inputs if of_members else rules.portfolio_inputs

    @classmethod
    def or_404(cls, case: Case, rows: str) -> "InputTable":
        if rows not in ROWS or not (table := cls(case, rows)).declared:
            raise Http404
        return table

    @cached_property
    def owners(self) -> dict[str, Any]:
        return owners(self.case, self.rows)

    @property
    def columns(self) -> list[Column]:
        return [Column("id", "text", _OWNER[self.rows]), *map(_column, self.declared)]

    def values(self, owner: str) -> list[Value]:
        return [shown(each, self.stored.get(owner, {})) for each in self.declared]

    def write(self, format: str) -> tuple[bytes, str]:
        header = [Heading(column.heading(figures.language())) for column in self.columns]
        rows = [[owner, *self.values(owner)] for owner in self.owners]
        content = write_table({self.rows: [header, *rows]}, format=format)
        return content, f"{self.case}-{self.rows}.{format}"

    def read(self, file: bytes, *, field: str) -> dict[str, dict[str, str]]:
        findings, given = Findings(), {}
        with reading(field):
            table, records = read_listing(file, self.columns, findings)
            for record in records:
                # The writer guards text that Excel would take for a formula, such as "-4; 25".
                values = {key: text.removeprefix("'") for key, text in record.values.items()}
                if (owner := values.pop("id")) in given or owner not in self.owners:
                    stray = gettext_noop("“%(value)s” is not in this case, or is listed twice.")
                    problem = Problem(stray, {"value": excerpt(owner)})
                    findings.error(table.place(problem, record, "id"))
                for each in self.declared:
                    try:
                        each.read(values.get(each.key))
                    except InputError as error:
                        bad = gettext_noop("The value cannot be used: %(cause)s")
                        problem = Problem(bad, {"cause": str(error)})
                        findings.error(table.place(problem, record, each.key))
                given[owner] = values
            # A column that was not recognised would leave its figures out in silence.
            for warning in findings.warnings:
                findings.error(warning)
            findings.raise_errors()
        return given


def shown(each: Input, stored: dict[str, Any]) -> Decimal | str | None:
    if (value := stored.get(each.key, each.default)) is None:
        return None
    return Decimal(value) if each.kind is Kind.AMOUNT else each.as_typed(value)
