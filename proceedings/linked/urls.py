from django.urls import path

from proceedings.linked import api, pages

LINKS, LINK = "linked-ccps/", "linked-ccps/<id:link_id>/"
CERTIFICATE = "net-sums/<id:certificate_id>/"
SCREENING = "rounds/<id:round_id>/screening/"
CHECK = "lots/<id:lot_id>/end-of-day-check/"

page_routes = [
    path(LINKS, pages.links, name="links"),
    path(LINKS + "new/", pages.add_link, name="link-add"),
    path(LINK, pages.link, name="link"),
    path(LINK + "default/", pages.default, name="link-default"),
    path(LINK + "termination/", pages.termination, name="link-termination"),
    path(CERTIFICATE, pages.certificate, name="net-sum-certificate"),
    path(SCREENING, pages.screen, name="round-screening"),
    path(CHECK, pages.check, name="end-of-day-check"),
]

api_routes = [
    path(LINKS, api.Links.as_view()),
    path(LINK + "default/", api.LinkDefault.as_view()),
    path(LINK + "termination/", api.LinkTermination.as_view()),
    path("net-sums/", api.Certificates.as_view()),
    path(CERTIFICATE, api.OneCertificate.as_view()),
    path(SCREENING, api.Screenings.as_view()),
    path(CHECK, api.EndOfDayCheck.as_view()),
]
