from importlib import import_module

from django.apps import AppConfig


class SettlementConfig(AppConfig):
    name = "bidding.settlement"

    def ready(self) -> None:
        # These hear of awards, say what an approval carries out, and correct the calendar.
        for module in ("settling", "terminating", "collateral", "corrections"):
            import_module(f"{self.name}.{module}")
