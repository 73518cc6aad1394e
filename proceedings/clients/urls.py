from django.urls import path

from proceedings.clients import api, pages

CASES, CASE = "assisted-cases/", "assisted-cases/<id:case_id>/"
OUTCOME = "assistance-applications/<id:application_id>/outcome/"
RESULT = "lots/<id:lot_id>/result/"

page_routes = [
    path(CASES, pages.cases, name="assisted-cases"),
    path(CASE, pages.case, name="assisted-case"),
    path(OUTCOME, pages.outcome, name="application-outcome"),
    path(RESULT, pages.result, name="lot-result"),
]

api_routes = [
    path(CASES, api.AssistedCases.as_view()),
    path(CASE, api.OneAssistedCase.as_view()),
    path(OUTCOME, api.ApplicationOutcome.as_view()),
    path(RESULT, api.LotResult.as_view()),
]
