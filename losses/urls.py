from django.urls import path

from losses import api, pages

ALLOCATION = "allocations/<id:allocation_id>/"

page_routes = [
    path("allocation-jobs/<id:job_id>/retry/", pages.retry, name="job-retry"),
    path(ALLOCATION, pages.allocation, name="allocation"),
    path(ALLOCATION + "lines/", pages.lines, name="allocation-lines"),
    path(ALLOCATION + "input.json", pages.input_file, name="allocation-input"),
    path("statements/", pages.statements, name="statements"),
    path("statements/<id:statement_id>/", pages.statement, name="statement"),
]

api_routes = [
    path("lots/<id:lot_id>/reach/", api.Reach.as_view()),
    path("cases/<id:case_id>/allocation-jobs/", api.Jobs.as_view()),
    path("allocation-jobs/<id:job_id>/retry/", api.Retry.as_view()),
    path(ALLOCATION, api.OneAllocation.as_view()),
    path(ALLOCATION + "lines/", api.Lines.as_view()),
    path(ALLOCATION + "input/", api.Input.as_view()),
    path("statements/", api.Statements.as_view()),
    path("statements/<id:statement_id>/", api.OneStatement.as_view()),
]
