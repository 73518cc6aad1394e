from django.http import HttpResponse
from django.shortcuts import render

from groundwork.pages import Visit, download, page, paginate
from groundwork.roles import MEMBERS, OVERSEERS
from losses import calls, selectors
from losses.statement_file import statement_workbook
from losses.statements import read_statement


@page(MEMBERS)
def statements(request: Visit) -> HttpResponse:
    context = {
        "page": paginate(request, selectors.statements_for(request.user)),
        "coming": selectors.statement_is_coming(request.user),
        "balances": calls.balances(member=request.user.institution),
    }
    return render(request, "losses/statements.html", context)


@page(MEMBERS | OVERSEERS)
def statement(request: Visit, statement_id: int) -> HttpResponse:
    read = read_statement(request.user, statement_id)
    context = {"read": read, "statement": read.statement, "allocation": read.statement.allocation}
    return render(request, "losses/statement.html", context)


@page(MEMBERS | OVERSEERS)
def file(request: Visit, statement_id: int) -> HttpResponse:
    return download(*statement_workbook(read_statement(request.user, statement_id)))
