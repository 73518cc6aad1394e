from importlib import import_module

from django.apps import AppConfig


class EmergencyConfig(AppConfig):
    name = "bidding.emergency"

    def ready(self) -> None:
        # These say what an approval carries out, and when a step in a round is refused.
        for module in ("desk", "holding"):
            import_module(f"{self.name}.{module}")
