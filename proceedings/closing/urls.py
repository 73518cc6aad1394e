from django.urls import path

from proceedings.closing import api, pages

CASE = "cases/<id:case_id>/"

page_routes = [
    path(CASE + "close/", pages.close, name="case-close"),
    path(CASE + "report/", pages.report, name="case-report"),
    path(CASE + "resources-used/", pages.disclosure, name="case-disclosure"),
]

api_routes = [
    path(CASE + "timeline/", api.Timeline.as_view()),
    path(CASE + "close/", api.Close.as_view()),
    path(CASE + "report/", api.CaseReport.as_view()),
    path(CASE + "resources-used/", api.Disclosure.as_view()),
]
