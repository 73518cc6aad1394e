from django.apps import AppConfig
from django.urls import register_converter

from groundwork.converters import RowId, TableFormat


class GroundworkConfig(AppConfig):
    name = "groundwork"

    def ready(self) -> None:
        register_converter(RowId, "id")
        register_converter(TableFormat, "table")
