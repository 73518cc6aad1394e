"""Choosing the rulebook of a service or a case, and entering the figures that it needs."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.db import transaction
from django.db.models.signals import post_save
from django.dispatch import receiver
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from cases.models import Case
from cases.services import record_figures, take_case
from groundwork.phrases import Phrase
from groundwork.refusals import Invalid, OutOfOrder
from groundwork.roles import STAFF, require_role
from losses.inputs import Figures, rules_of
from losses.models import USUAL_RULEBOOK, Call, CaseRules, Choice, ServiceRules
from members.models import ClearingService, ListedProduct, User
from oversight import approvals
from oversight.models import Proposal
from rulebooks.errors import InputError
from rulebooks.losses import RULEBOOKS, Input
from tables.problems import excerpt

FOR_SERVICE = Phrase(
    "rulebook.for_service",
    gettext_noop("For new cases in %(service)s, allocate losses by “%(title)s”. %(telling)s"),
)
FOR_CASE = Phrase(
    "rulebook.for_case",
    gettext_noop("In case %(case)s, allocate losses by “%(title)s”. %(telling)s"),
)
ENTERED = Phrase(
    "rulebook.inputs_entered", gettext_noop("Changed the rulebook's inputs: %(changes)s.")
)
CHANGED = Phrase(
    "rulebook.input_changed", gettext_noop("%(owner)s: %(label)s from %(before)s to %(after)s")
)
TELLING = {
    True: gettext_lazy("Bidders are told the price from which members pay."),
    False: gettext_lazy("Bidders are not told the price from which members pay."),
}
WITHOUT_AUCTION: dict[str, str] = {
    ListedProduct.STANDARD_RATES: "shch-pro-rata",
    ListedProduct.COMMODITY: "shch-pro-rata",
    ListedProduct.FUTURES: "shfe",
}

Values = Mapping[str, Any]


def choices() -> list[tuple[ClearingService, ServiceRules]]:
    chosen = {row.service_id: row for row in ServiceRules.objects.all()}
    return [(each, chosen.get(each.pk) or _usual(each)) for each in ClearingService.objects.all()]


def choice_of(service: ClearingService) -> ServiceRules:
    return ServiceRules.objects.filter(service=service).first() or _usual(service)


def _usual(service: ClearingService) -> ServiceRules:
    return ServiceRules(
        service=service, rulebook=WITHOUT_AUCTION.get(service.product, USUAL_RULEBOOK)
    )


@receiver(post_save, sender=Case)
def _start_with_the_services(instance: Case, created: bool, **_kwargs: Any) -> None:
    if created:
        choice = choice_of(instance.service)
        CaseRules.objects.create(
            case=instance, rulebook=choice.rulebook, tells_cover=choice.tells_cover
        )


def _words(present: Choice, rulebook: str, tells_cover: bool) -> dict[str, Any]:
    if rulebook not in RULEBOOKS:
        raise Invalid("unknown_rulebook", _("There is no such rulebook."), field="rulebook")
    if tells_cover and rulebook != USUAL_RULEBOOK:
        if rulebook == present.rulebook:
            message = _("This can be told only under Annex 5-1. Clear the box.")
            raise Invalid("cover_not_told", message, field="tells_cover")
        tells_cover = False
    if (present.rulebook, present.tells_cover) == (rulebook, tells_cover):
        raise OutOfOrder("no_change", _("That is the present choice."))
    return {
        "rulebook": rulebook,
        "title": gettext_lazy(RULEBOOKS[rulebook].title),
        "tells_cover": tells_cover,
        "telling": TELLING[tells_cover],
    }


def _chosen(proposal: Proposal) -> dict[str, Any]:
    return {name: proposal.sentence[name] for name in ("rulebook", "tells_cover")}


@transaction.atomic
def propose_for_service(
    *, actor: User, service: ClearingService, rulebook: str, tells_cover: bool = False
) -> Proposal:
    require_role(actor, STAFF)
    ClearingService.objects.select_for_update(no_key=True).get(pk=service.pk)
    words = _words(choice_of(service), rulebook, tells_cover)
    return approvals.propose(
        FOR_SERVICE(service=service, service_id=service.pk, **words),
        actor=actor,
        subject=f"{reverse('rulebooks')}#service-{service.pk}",
        case_id=None,
    )


@approvals.carries_out(FOR_SERVICE)
def _choose_for_service(proposal: Proposal, approver: User) -> None:
    service_id = proposal.sentence["service_id"]
    ServiceRules.objects.update_or_create(service_id=service_id, defaults=_chosen(proposal))


def _check_change(case: Case, rulebook: str) -> None:
    moved = case.repayments.exists() or Call.objects.filter(case=case).exists()
    if moved and rulebook != rules_of(case).rulebook:
        raise OutOfOrder(
            "money_has_moved", _("Calls or repayments have been made under the present rulebook.")
        )


@transaction.atomic
def propose_for_case(
    *, actor: User, case: Case, rulebook: str, reason: str, tells_cover: bool = False
) -> Proposal:
    case = take_case(case, actor)
    approvals.require_reason(reason, _("Say why the case needs this change."))
    words = _words(rules_of(case), rulebook, tells_cover)
    _check_change(case, rulebook)
    return approvals.propose(
        FOR_CASE(case=case, **words),
        actor=actor,
        subject=reverse("case-rules", args=[case.pk]),
        case_id=case.pk,
        reason=reason,
    )


@approvals.carries_out(FOR_CASE)
def _choose_for_case(proposal: Proposal, approver: User) -> None:
    case, chosen = take_case(Case(pk=proposal.case_id), approver), _chosen(proposal)
    _check_change(case, chosen["rulebook"])
    if chosen["rulebook"] != rules_of(case).rulebook:
        # One key can mean different things in two rulebooks.
        chosen |= {"case_inputs": {}, "member_inputs": {}, "portfolio_inputs": {}}
    CaseRules.objects.update_or_create(case=case, defaults=chosen)
    record_figures(case, proposal.sentence, approver)


def owners(case: Case, rows: str) -> dict[str, Any]:
    """The "members" by account number, or the "portfolios" by name."""
    if rows == "members":
        return {row.member.code: row.member for row in case.survivors.select_related("member")}
    return {portfolio.name: portfolio for portfolio in case.portfolios.all()}


class _Changes:
    def __init__(self) -> None:
        self.sentences: list[Any] = []

    def apply(
        self, declared: Sequence[Input], stored: Values, given: Values, owner: str, field: str
    ) -> dict[str, Any]:
        """A blank value clears the input, and one that is not given stays."""
        known, values = {each.key: each for each in declared}, dict(stored)
        for key, value in given.items():
            if not (each := known.get(key)):
                message = _("The rulebook has no input “%(key)s”.") % {"key": excerpt(key)}
                raise Invalid("unknown_input", message, field=field)
            try:
                before, after = each.read(stored.get(key)), each.read(value)
            except InputError as error:
                message = f"{owner}, {_(each.label)}: {error}"
                raise Invalid("bad_inputs", message, field=field or key) from error
            if not each.as_typed(after).isprintable():
                message = _("%(label)s holds a control character.") % {"label": _(each.label)}
                raise Invalid("bad_inputs", message, field=field or key)
            if before != after:
                values[key] = after
                shown = {"before": each.as_typed(before), "after": each.as_typed(after)}
                self.sentences.append(CHANGED(owner=owner, label=gettext_lazy(each.label), **shown))
        return {key: value for key, value in values.items() if value is not None}


@transaction.atomic
def enter_inputs(
    *,
    actor: User,
    case: Case,
    figures: Values | None = None,
    members: Mapping[str, Values] | None = None,
    portfolios: Mapping[str, Values] | None = None,
) -> CaseRules:
    """All or nothing, and only if the rulebook can calculate with the result."""
    case = take_case(case, actor, closed=True)
    rules, changes = rules_of(case), _Changes()
    rulebook = RULEBOOKS[rules.rulebook]
    rules.case_inputs = changes.apply(
        rulebook.case_inputs, rules.case_inputs, figures or {}, str(case), ""
    )
    for rows, given, declared, stored in (
        ("members", members, rulebook.member_inputs, rules.member_inputs),
        ("portfolios", portfolios, rulebook.portfolio_inputs, rules.portfolio_inputs),
    ):
        known = owners(case, rows) if given else {}
        for owner, values in (given or {}).items():
            if owner not in known:
                message = _("“%(name)s” is not in this case.") % {"name": excerpt(owner)}
                raise Invalid("unknown_row", message, field=rows)
            stored[owner] = changes.apply(declared, stored.get(owner, {}), values, owner, rows)
    if changes.sentences:
        Figures(case, rules).rehearse()
        rules.save()
        record_figures(case, ENTERED(changes=changes.sentences), actor)
    return rules
