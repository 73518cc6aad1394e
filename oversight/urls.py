from django.urls import path

from oversight import api, pages

page_routes = [
    path("proposals/", pages.proposals, name="proposals"),
    path("proposals/<id:proposal_id>/", pages.proposal, name="proposal"),
    path("proposals/<id:proposal_id>/approve/", pages.approve, name="proposal-approve"),
    path("proposals/<id:proposal_id>/reject/", pages.reject, name="proposal-reject"),
    path("audit/", pages.audit_trail, name="audit"),
]

api_routes = [
    path("proposals/", api.Proposals.as_view()),
    path("proposals/<id:proposal_id>/", api.OneProposal.as_view()),
    path("proposals/<id:proposal_id>/approval/", api.Approval.as_view()),
    path("proposals/<id:proposal_id>/rejection/", api.Rejection.as_view()),
    path("audit/", api.AuditTrail.as_view()),
]
