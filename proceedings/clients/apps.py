from importlib import import_module

from django.apps import AppConfig


class ClientsConfig(AppConfig):
    name = "proceedings.clients"

    def ready(self) -> None:
        # These declare the forms, and hear of each step of a round.
        for module in ("annexes", "scheduling", "confirming"):
            import_module(f"{self.name}.{module}")
