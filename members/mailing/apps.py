from importlib import import_module

from django.apps import AppConfig


class MailingConfig(AppConfig):
    name = "members.mailing"

    def ready(self) -> None:
        import_module("members.mailing.notices")
