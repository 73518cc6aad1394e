from importlib import import_module

from django.apps import AppConfig


class ForcedConfig(AppConfig):
    name = "proceedings.forced"

    def ready(self) -> None:
        # These say what an approval carries out.
        for module in ("liquidating", "settling"):
            import_module(f"{self.name}.{module}")
