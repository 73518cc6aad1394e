from django.urls import path

from members.registration import api, pages

PERSON = "institution/people/<id:person_id>/"
IMPORT = "roster/imports/<id:import_id>/"

page_routes = [
    path("institution/", pages.own_institution, name="institution"),
    path("institution/people/new/", pages.add_person, name="person-add"),
    path(PERSON, pages.change_person, name="person-change"),
    path("institution/tokens/new/", pages.propose_token, name="token-propose"),
    path("institution/controls/", pages.set_controls, name="controls"),
    path("roster.<table:extension>", pages.roster_template, name="roster-template"),
    path("roster/imports/new/", pages.import_roster, name="roster-import"),
    path(IMPORT, pages.preview_roster, name="roster-preview"),
    path(IMPORT + "apply/", pages.apply_roster, name="roster-apply"),
]

api_routes = [
    path("institution/people/", api.People.as_view()),
    path(PERSON + "changes/", api.OnePerson.as_view()),
    path("institution/tokens/", api.TokenProposals.as_view()),
    path("institution/controls/", api.Controls.as_view()),
    path("roster.<table:extension>", api.RosterTemplate.as_view()),
    path("roster/imports/", api.RosterImports.as_view()),
    path(IMPORT + "application/", api.RosterApplication.as_view()),
]
