from django.urls import path

from cases import api, pages

CASE = "cases/<id:case_id>/"

page_routes = [
    path("cases/", pages.cases, name="cases"),
    path("cases/new/", pages.open_case, name="case-open"),
    path(CASE + "resources/", pages.resources, name="case-resources"),
    path(CASE + "survivors/", pages.survivors, name="case-survivors"),
    path(CASE + "discard/", pages.discard, name="case-discard"),
    path(CASE + "undertaking/", pages.undertaking, name="case-undertaking"),
    path(CASE + "dmg/<id:user_id>/recuse/", pages.recuse, name="case-recuse"),
    path("deadlines/<id:deadline_id>/move/", pages.move_deadline, name="deadline-move"),
]

api_routes = [
    path("cases/", api.Cases.as_view()),
    path(CASE, api.OneCase.as_view()),
    path(CASE + "resources/", api.Resources.as_view()),
    path(CASE + "survivors/", api.Survivors.as_view()),
    path(CASE + "discard/", api.Discard.as_view()),
    path(CASE + "undertaking/", api.Undertaking.as_view()),
    path(CASE + "dmg/", api.Seats.as_view()),
    path(CASE + "dmg/<id:user_id>/recusal/", api.Recusal.as_view()),
    path("deadlines/", api.Deadlines.as_view()),
    path("deadlines/<id:deadline_id>/move/", api.DeadlineMove.as_view()),
    path("announcements/", api.Announcements.as_view()),
]
