from django.urls import path

from proceedings.determination import api, pages

CASE = "cases/<id:case_id>/"
PAYMENTS = "missed-payments/<id:missed_id>/payments/"

page_routes = [
    path("missed-payments/new/", pages.missed_payment, name="missed-payment"),
    path(PAYMENTS + "new/", pages.late_payment, name="late-payment"),
    path("permanent-defaults/new/", pages.permanent, name="permanent"),
    path(CASE + "determination/", pages.determination, name="determination"),
    path(CASE + "measures/new/", pages.measure, name="measure"),
    path(CASE + "cure/", pages.cure, name="cure"),
    path(CASE + "permanent/", pages.permanent, name="case-permanent"),
    path(CASE + "default-notice/", pages.notice, name="default-notice"),
]

api_routes = [
    path("missed-payments/", api.MissedPayments.as_view()),
    path(PAYMENTS, api.LatePayments.as_view()),
    path("permanent-defaults/", api.PermanentDefaults.as_view()),
    path("determinations/", api.Determinations.as_view()),
    path(CASE + "determination/", api.Determination.as_view()),
    path(CASE + "measures/", api.Measures.as_view()),
    path(CASE + "cure/", api.Cure.as_view()),
    path(CASE + "default-notice/", api.Notice.as_view()),
]
