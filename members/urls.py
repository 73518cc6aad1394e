from django.urls import path

from members import api, pages

CONTRIBUTION = "members/<id:member_id>/contributions/<id:service_id>/"

page_routes = [
    path("services/new/", pages.add_service, name="service-add"),
    path("members/", pages.members, name="members"),
    path("members/new/", pages.add_member, name="member-add"),
    path("members/<id:member_id>/", pages.member, name="member"),
    path("members/<id:member_id>/name/", pages.rename_member, name="member-rename"),
    path("members/<id:member_id>/authorities/", pages.set_authorities, name="member-authorities"),
    path(CONTRIBUTION, pages.set_contribution, name="contribution-set"),
    path(CONTRIBUTION + "end/", pages.end_contribution, name="contribution-end"),
    path("notices/", pages.notice_list, name="notices"),
    path("tokens/", pages.token_list, name="tokens"),
    path("tokens/<id:token_id>/collect/", pages.collect_token, name="token-collect"),
    path("tokens/<id:token_id>/revoke/", pages.revoke_token, name="token-revoke"),
]

api_routes = [
    path("me/", api.Me.as_view()),
    path("services/", api.Services.as_view()),
    path("members/", api.Members.as_view()),
    path("members/<id:member_id>/", api.OneMember.as_view()),
    path("members/<id:member_id>/authorities/", api.Authorities.as_view()),
    path(CONTRIBUTION, api.OneContribution.as_view()),
    path("notices/", api.Notices.as_view()),
    path("tokens/", api.Tokens.as_view()),
    path("tokens/<id:token_id>/", api.OneToken.as_view()),
    path("tokens/<id:token_id>/secret/", api.TokenSecret.as_view()),
]
