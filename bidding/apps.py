from importlib import import_module

from django.apps import AppConfig


class BiddingConfig(AppConfig):
    name = "bidding"

    def ready(self) -> None:
        # These say what an approval carries out, and what a new valuation does to a lot.
        for module in ("announcing", "running", "unsealing", "deciding"):
            import_module(f"bidding.{module}")
