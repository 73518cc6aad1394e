from django.conf import settings
from django.urls import path

from bidding.emergency import api, pages, simulation

LOT = "lots/<id:lot_id>/"
ROUND = "rounds/<id:round_id>/"
MESSAGE = "emergency/messages/<id:message_id>/"

page_routes = [
    path(LOT + "emergency-form/", pages.form, name="emergency-form"),
    path(LOT + "emergency-form.html", pages.form_file, name="emergency-form-file"),
    path(ROUND + "mailbox-waiver/", pages.waive, name="emergency-waive"),
    path("emergency/", pages.queue, name="emergency-queue"),
    path("emergency/desk/", pages.seats, name="emergency-seats"),
    path("emergency/mailbox-reading/", pages.read_mailbox, name="emergency-read"),
    path("emergency/upload/", pages.upload, name="emergency-upload"),
    path(MESSAGE, pages.message, name="emergency-message"),
    path(MESSAGE + "open/", pages.open_message, name="emergency-open"),
    path(MESSAGE + "files/<id:number>/", pages.file, name="emergency-file"),
    path(MESSAGE + "key/", pages.key, name="emergency-key"),
    path(MESSAGE + "set-aside/", pages.set_aside, name="emergency-set-aside"),
]
if settings.DEMO_MODE:
    page_routes.append(path(f"demo/{LOT}mail/", simulation.mail_form, name="demo-emergency-mail"))

api_routes = [
    path(LOT + "emergency-form.html", api.BlankForm.as_view()),
    path(ROUND + "emergency-hold/", api.RoundHold.as_view()),
    path(ROUND + "mailbox-waiver/", api.MailboxWaiver.as_view()),
    path("emergency/desk/", api.Desk.as_view()),
    path("emergency/mailbox-reading/", api.MailboxReading.as_view()),
    path("emergency/messages/", api.Messages.as_view()),
    path(MESSAGE + "opening/", api.Opening.as_view()),
    path(MESSAGE + "files/<id:number>/", api.OneFile.as_view()),
    path(MESSAGE + "keyings/", api.Keyings.as_view()),
    path(MESSAGE + "setting-aside/", api.SettingAside.as_view()),
]
