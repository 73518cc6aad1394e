from importlib import import_module

from django.apps import AppConfig


class SigninConfig(AppConfig):
    name = "members.signin"

    def ready(self) -> None:
        import_module("members.signin.staffing")
