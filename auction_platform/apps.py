from importlib import import_module

from django.apps import AppConfig
from django.core import checks
from django.utils.module_loading import autodiscover_modules


class AuctionPlatformConfig(AppConfig):
    name = "auction_platform"

    def ready(self) -> None:
        # Without it, a web process would send its tasks to Celery's default broker.
        import_module("auction_platform.celery").app.set_default()
        autodiscover_modules("slots")
        # A demo's audit trail holds its phrase, and may be read with demo mode off.
        import_module("auction_platform.demo.shortcuts")
        checks.register(import_module("auction_platform.readiness").deployment_check, deploy=True)
