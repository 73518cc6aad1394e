from importlib import import_module

from django.apps import AppConfig


class FuturesConfig(AppConfig):
    name = "proceedings.futures"

    def ready(self) -> None:
        # It says what an approval carries out.
        import_module(f"{self.name}.clearing")
