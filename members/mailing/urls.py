from django.urls import path

from members.mailing import api, pages

page_routes = [
    path("outbox/", pages.outbox, name="outbox"),
    path("mail/", pages.undelivered_mail, name="mail"),
]

api_routes = [path("mail/", api.UndeliveredMail.as_view())]
