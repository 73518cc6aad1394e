from importlib import import_module

from django.apps import AppConfig


class LinkedConfig(AppConfig):
    name = "proceedings.linked"

    def ready(self) -> None:
        # These declare the form, hear of a round's steps, and say what an approval carries out.
        for module in ("linking", "application", "screening", "end_of_day", "terminating"):
            import_module(f"{self.name}.{module}")
