from functools import partial
from typing import Any

from django.forms import model_to_dict
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from cases.selectors import case_for
from groundwork.pages import FORM, Done, Visit, download, form_page, page, paginate
from groundwork.roles import OVERSEERS, STAFF
from losses import rules
from losses.empty_pools import empty_pools
from losses.forms import CaseChoiceForm, ChoiceForm, InputsForm
from losses.input_tables import ROWS, InputTable, shown
from losses.inputs import rules_of
from losses.wording import TABLES
from members.models import ClearingService
from oversight.pages import proposed
from oversight.selectors import pending_for
from rulebooks.losses import RULEBOOKS


@page(OVERSEERS)
def rulebooks(request: Visit) -> HttpResponse:
    context = {
        "choices": rules.choices(),
        "pending": pending_for(request.user).filter(code=rules.FOR_SERVICE.code),
    }
    return render(request, "losses/rulebooks.html", context)


@page(STAFF, FORM)
def choose_for_service(request: Visit, service_id: int) -> HttpResponse:
    service = get_object_or_404(ClearingService, pk=service_id)

    def act(**choice: Any) -> Done:
        return proposed(rules.propose_for_service(actor=request.user, service=service, **choice))

    return form_page(
        request,
        ChoiceForm,
        act,
        initial=model_to_dict(rules.choice_of(service)),
        title=_("Choose the rulebook of %(service)s") % {"service": service},
        intro=_("A case that is already open keeps the rulebook that it started with."),
        submit=_("Propose"),
        back=reverse("rulebooks"),
    )


@page(STAFF, FORM)
def choose_for_case(request: Visit, case_id: int) -> HttpResponse:
    case = case_for(request.user, case_id)

    def act(**choice: Any) -> Done:
        return proposed(rules.propose_for_case(actor=request.user, case=case, **choice))

    return form_page(
        request,
        CaseChoiceForm,
        act,
        initial=model_to_dict(rules_of(case)),
        title=_("Change the rulebook"),
        intro=_(
            "Another rulebook starts with no inputs, and makes a new version of any allocation."
        ),
        submit=_("Propose"),
        case=case,
        back=reverse("case-rules", args=[case.pk]),
    )


@page(OVERSEERS)
def case_rules(request: Visit, case_id: int) -> HttpResponse:
    case = case_for(request.user, case_id)
    chosen = rules_of(case)
    declared = RULEBOOKS[chosen.rulebook].case_inputs
    tables = [table for rows in ROWS if (table := InputTable(case, rows)).declared]
    longest = max((list(table.owners) for table in tables), key=len, default=[])
    on_page = paginate(request, longest)
    span = slice(max(on_page.start_index() - 1, 0), on_page.end_index())
    context = {
        "case": case,
        "rules": chosen,
        "empty_pools": empty_pools(case),
        "telling": rules.TELLING[chosen.tells_cover],
        "pending": pending_for(request.user).filter(subject=request.path),
        "figures": [(_(each.label), shown(each, chosen.case_inputs)) for each in declared],
        "page": on_page,
        "tables": [
            {
                "rows": table.rows,
                "title": TABLES[table.rows],
                "labels": [_(each.label) for each in table.declared],
                "values": [(row, table.values(key)) for key, row in [*table.owners.items()][span]],
            }
            for table in tables
        ],
    }
    return render(request, "losses/case_rules.html", context)


@page(STAFF, FORM)
def enter_figures(request: Visit, case_id: int) -> HttpResponse:
    """The files go with the case's figures, because the days in both have to agree."""
    case = case_for(request.user, case_id)
    chosen, back = rules_of(case), reverse("case-rules", args=[case.pk])
    declared = RULEBOOKS[chosen.rulebook].case_inputs
    tables = {rows: table for rows in ROWS if (table := InputTable(case, rows)).declared}

    def act(**values: Any) -> Done:
        files = {rows: file for rows in tables if (file := values.pop(rows)) is not None}
        read = {rows: tables[rows].read(file, field=rows) for rows, file in files.items()}
        rules.enter_inputs(actor=request.user, case=case, figures=values, **read)
        return Done(back, _("Saved."))

    return form_page(
        request,
        partial(InputsForm, declared, tables),
        act,
        initial={each.key: shown(each, chosen.case_inputs) for each in declared},
        title=_("Enter or upload the inputs"),
        intro=_("If the loss has been allocated already, a change makes a new version."),
        case=case,
        back=back,
    )


@page(STAFF, FORM)
def enter_row(request: Visit, case_id: int, rows: str, row_id: int) -> HttpResponse:
    table = InputTable.or_404(case_for(request.user, case_id), rows)
    if not (owner := next((key for key, row in table.owners.items() if row.pk == row_id), None)):
        raise Http404
    back = reverse("case-rules", args=[case_id])

    def act(**values: Any) -> Done:
        given: dict[str, Any] = {rows: {owner: values}}
        rules.enter_inputs(actor=request.user, case=table.case, **given)
        return Done(back, _("Saved."))

    return form_page(
        request,
        partial(InputsForm, table.declared, ()),
        act,
        initial={each.key: shown(each, table.stored.get(owner, {})) for each in table.declared},
        title=str(table.owners[owner]),
        case=table.case,
        back=back,
    )


@page(OVERSEERS)
def template(request: Visit, case_id: int, rows: str, extension: str) -> HttpResponse:
    return download(*InputTable.or_404(case_for(request.user, case_id), rows).write(extension))
