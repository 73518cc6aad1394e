from django.urls import path

from proceedings.porting import api, pages
from proceedings.porting.own_page import own_page

CASE = "cases/<id:case_id>/porting/"
CLIENT = "porting/clients/<id:client_id>/"
FUNDS = "porting/fund-notifications/<id:notification_id>/"
GENERAL = "members/<id:member_id>/general/"
NAMING = "portfolios/<id:portfolio_id>/client/"
TEMPLATE = "porting/clients-template.<table:extension>"
TRANSFERS = CLIENT + "portfolios/<id:portfolio_id>/transfers.<table:extension>"
OWN = "public/porting/"

page_routes = [
    path(GENERAL, pages.general, name="general-member"),
    path(CASE, pages.overview, name="porting"),
    path(CASE + "begin/", pages.begin, name="porting-begin"),
    path(CASE + "list/", pages.own_list, name="porting-list"),
    path(CASE + "end/", pages.end, name="porting-end"),
    path(CASE + "failure/", pages.failure, name="porting-failure"),
    path(TEMPLATE, pages.template, name="porting-template"),
    path(NAMING, pages.name_client, name="porting-name"),
    path(CLIENT, pages.client, name="porting-client"),
    path(TRANSFERS, pages.transfers, name="porting-transfers"),
    path(CLIENT + "link/", pages.renew_link, name="porting-link"),
    path(CLIENT + "funds/", pages.notify_funds, name="porting-funds"),
    path(CLIENT + "port/", pages.port, name="porting-port"),
    path(CLIENT + "release/", pages.release, name="porting-release"),
    path(CLIENT + "consent/", pages.give_consent, name="porting-consent"),
    path(CLIENT + "refusal/", pages.decline, name="porting-refusal"),
    path(FUNDS + "payment/", pages.payment, name="porting-payment"),
    path(FUNDS + "cancellation/", pages.cancel, name="porting-cancellation"),
    path(OWN, own_page, name="own-porting"),
]

api_routes = [
    path(GENERAL, api.GeneralMembership.as_view()),
    path(CASE, api.CasePorting.as_view()),
    path(CASE + "list/", api.OwnList.as_view()),
    path(CASE + "end/", api.End.as_view()),
    path(CASE + "failure/", api.Failure.as_view()),
    path(TEMPLATE, api.Template.as_view()),
    path("porting/client-rows/", api.ClientRows.as_view()),
    path(NAMING, api.PortfolioClient.as_view()),
    path("porting/clients/", api.Clients.as_view()),
    path(CLIENT, api.OneClient.as_view()),
    path(TRANSFERS, api.Transfers.as_view()),
    path(CLIENT + "link/", api.Link.as_view()),
    path(CLIENT + "funds/", api.Funds.as_view()),
    path(CLIENT + "port/", api.Port.as_view()),
    path(CLIENT + "release/", api.Release.as_view()),
    path(CLIENT + "consent/", api.Consent.as_view()),
    path(CLIENT + "refusal/", api.Declining.as_view()),
    path(FUNDS + "payment/", api.Payment.as_view()),
    path(FUNDS + "cancellation/", api.Cancellation.as_view()),
    path(OWN, api.OwnPorting.as_view()),
]
