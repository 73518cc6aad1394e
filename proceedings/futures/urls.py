from django.urls import path

from proceedings.futures import api, pages

DAY = "futures/days/<id:day_id>/"
STATEMENT = "futures/statements/<id:statement_id>/"
TRANSFER = "futures/transfers/<id:transfer_id>/"
TEMPLATE = "futures/templates/<slug:layout>.<table:extension>"

page_routes = [
    path("futures/", pages.overview, name="futures"),
    path("futures/days/new/", pages.upload, name="trading-day-upload"),
    path(DAY, pages.day, name="trading-day"),
    path(DAY + "publish/", pages.publish, name="trading-day-publish"),
    path(DAY + "input.json", pages.day_input, name="trading-day-input"),
    path(STATEMENT, pages.statement, name="daily-statement"),
    path(STATEMENT + "input.json", pages.statement_input, name="daily-statement-input"),
    path(STATEMENT + "payment/", pages.payment, name="margin-call-payment"),
    path(STATEMENT + "case/", pages.open_case, name="margin-call-case"),
    path(TEMPLATE, pages.template, name="futures-template"),
    path("futures/transfers/new/", pages.apply, name="position-transfer-apply"),
    path(TRANSFER, pages.transfer, name="position-transfer"),
    path(TRANSFER + "agree/", pages.agree, name="position-transfer-agree"),
    path(TRANSFER + "approve/", pages.approve, name="position-transfer-approve"),
    path(TRANSFER + "stop/", pages.stop, name="position-transfer-stop"),
    path(TRANSFER + "confirm/", pages.confirm, name="position-transfer-confirm"),
]

api_routes = [
    path("futures/days/", api.Days.as_view()),
    path(DAY, api.OneDay.as_view()),
    path(DAY + "publishing/", api.Publishing.as_view()),
    path(DAY + "input.json", api.DayInput.as_view()),
    path("futures/statements/", api.Statements.as_view()),
    path(STATEMENT, api.OneStatement.as_view()),
    path(STATEMENT + "input.json", api.StatementInput.as_view()),
    path(STATEMENT + "payments/", api.Payments.as_view()),
    path(STATEMENT + "case/", api.CaseOfCall.as_view()),
    path(TEMPLATE, api.Template.as_view()),
    path("futures/transfers/", api.Transfers.as_view()),
    path(TRANSFER + "books/", api.Books.as_view()),
    path(TRANSFER + "agreement/", api.Agreement.as_view()),
    path(TRANSFER + "approval/", api.Approval.as_view()),
    path(TRANSFER + "stopping/", api.Stopping.as_view()),
    path(TRANSFER + "confirmation/", api.Confirmation.as_view()),
]
