from importlib import import_module

from django.apps import AppConfig


class RegistrationConfig(AppConfig):
    name = "members.registration"

    def ready(self) -> None:
        import_module("members.registration.application")
        import_module("members.registration.changes")
