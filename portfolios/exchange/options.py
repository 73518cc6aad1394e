"""The CCP decides whether to exercise the options that the defaulter bought (Art. 56)."""

from dataclasses import dataclass

from django.db import transaction
from django.http import HttpResponse
from django.utils.translation import gettext_noop

from cases.models import Case
from cases.services import take_case
from groundwork import figures
from groundwork.pages import download
from groundwork.phrases import Phrase
from groundwork.refusals import reading
from groundwork.roles import STAFF, require_role
from members.models import Product, User
from oversight import audit
from portfolios.files.exchange import read_exercise_decisions, write_exercise_decisions
from portfolios.models import Portfolio, Position
from tables.problems import Findings, Problem, excerpt

DECIDED = Phrase(
    "case.exercise_decided",
    gettext_noop("Decided on options. To exercise: %(exercised)s. To forfeit: %(forfeited)s."),
)


@dataclass(frozen=True)
class Option:
    trade_id: str
    terms: dict[str, str]
    exercise: bool | None


def bought_options(case: Case) -> list[Option]:
    """Those still held, by expiry. One that was sliced is listed once, as it was traded."""
    positions = Position.objects.filter(
        portfolio__case=case,
        portfolio__product=Product.FX,
        terms__kind="option",
        terms__direction="long",
    ).exclude(terms__trade_id="")
    traded: dict[str, dict[str, str]] = {}
    held = set()
    for terms, status in positions.values_list("terms", "portfolio__status"):
        traded.setdefault(terms["trade_id"], terms)
        if status in Portfolio.HELD:
            held.add(terms["trade_id"])
    decided = dict(case.exercise_decisions.values_list("trade_id", "exercise"))
    options = (Option(each, traded[each], decided.get(each)) for each in held)
    return sorted(options, key=lambda option: (option.terms["expiry_date"], option.trade_id))


def record_decisions(*, actor: User, case: Case, file: bytes) -> None:
    """A row replaces an earlier decision on its option."""
    require_role(actor, STAFF)
    with reading("file"):
        rows = read_exercise_decisions(file)
    with transaction.atomic(), reading("file"):
        case = take_case(case, actor)
        known, findings = {option.trade_id for option in bought_options(case)}, Findings()
        for row in rows:
            if row.trade_id not in known:
                unknown = gettext_noop(
                    "“%(id)s” is not an option that the defaulter bought and that is still held."
                )
                findings.error(Problem(unknown, {"id": excerpt(row.trade_id)}, row=row.row))
        findings.raise_errors()
        for row in rows:
            case.exercise_decisions.update_or_create(
                trade_id=row.trade_id, defaults={"exercise": row.exercise}
            )
        change = DECIDED(
            exercised=[row.trade_id for row in rows if row.exercise] or None,
            forfeited=[row.trade_id for row in rows if not row.exercise] or None,
        )
        audit.record(change, actor=actor, case_id=case.pk)


def options_file(case: Case, extension: str, *, decided: bool) -> HttpResponse:
    """The decisions, for the trading centre; or the undecided options, as a form to fill in."""
    rows = [
        (option.terms, option.exercise)
        for option in bought_options(case)
        if (option.exercise is not None) == decided
    ]
    data = write_exercise_decisions(rows, language=figures.language(), format=extension)
    return download(data, f"{case}-{'exercise-decisions' if decided else 'options'}.{extension}")
