from importlib import import_module

from django.apps import AppConfig


class LossesConfig(AppConfig):
    name = "losses"

    def ready(self) -> None:
        # They listen for new cases, and for the changes that call for an allocation.
        import_module("losses.rules")
        import_module("losses.jobs")
