from importlib import import_module

from django.apps import AppConfig


class CasesConfig(AppConfig):
    name = "cases"

    def ready(self) -> None:
        # The worker sends reminders, and the web server has to know their words to show them.
        import_module("cases.reminders")
