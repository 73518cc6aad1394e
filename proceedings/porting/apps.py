from importlib import import_module

from django.apps import AppConfig


class PortingConfig(AppConfig):
    name = "proceedings.porting"

    def ready(self) -> None:
        # These declare forms, hear of defaults and portfolios, and say what approvals carry out.
        for module in ("opening", "ledger", "applications", "consent", "holdings", "outcomes"):
            import_module(f"{self.name}.{module}")
