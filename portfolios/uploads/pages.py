from dataclasses import replace
from functools import partial
from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _

from cases.selectors import case_for
from groundwork.pages import FORM, WRITE, Done, Visit, form_page, page
from groundwork.roles import STAFF
from members.models import Product
from portfolios.disclosure import shown_summary, shown_tables
from portfolios.forms import DetailsForm, FileForm
from portfolios.pages import after_loading
from portfolios.selectors import upload_for
from portfolios.storing import PRODUCTS_OF_SERVICE
from portfolios.uploads import checking, services
from tables import limits


@page(STAFF, FORM)
def start(request: Visit, case_id: int) -> HttpResponse:
    case = case_for(request.user, case_id)

    def act(file: bytes) -> Done:
        upload = services.start_upload(actor=request.user, case=case, file=file)
        return Done(upload.get_absolute_url())

    return form_page(
        request,
        FileForm,
        act,
        template="portfolios/load.html",
        title=_("Load a portfolio"),
        submit=_("Check the file"),
        case=case,
        back=case.get_absolute_url(),
        products=PRODUCTS_OF_SERVICE[case.service.product],
        megabytes=limits.MAX_BYTES // limits.MEGABYTE,
        rows=f"{limits.MAX_ROWS:,}",
    )


@page(STAFF, FORM)
def upload(request: Visit, upload_id: int) -> HttpResponse:
    found = upload_for(request.user, upload_id)
    preview, shown = found.preview, checking.problems_of(found)

    def act(**details: Any) -> Done:
        loaded = services.confirm_upload(actor=request.user, upload=found, **details)
        unseen = [problem for problem in loaded.problems if problem not in shown]
        return after_loading(request, replace(loaded, problems=unseen))

    context: dict[str, Any] = {
        "upload": found,
        "case": found.case,
        "problems": [
            (problem, problem.at(row=None, column=None, sheet=None).render(_)) for problem in shown
        ],
    }
    if preview:
        context |= {
            "product": Product(preview["product"]).label,
            "tables": shown_tables(preview["product"], preview["first_positions"]),
            **shown_summary(preview["summary"]),
        }
    return form_page(
        request,
        partial(DetailsForm, preview),
        act,
        template="portfolios/upload.html",
        initial={"account": preview.get("account")},
        **context,
    )


@page(STAFF, WRITE)
def discard(request: Visit, upload_id: int) -> HttpResponse:
    found = upload_for(request.user, upload_id)
    services.discard_upload(actor=request.user, upload=found)
    return Done(found.case.get_absolute_url(), _("The file is discarded.")).respond(request)
