from django.urls.converters import IntConverter, StringConverter


class RowId(IntConverter):
    """Short enough for any integer column, so that a wild id is a 404 and no more."""

    regex = "[0-9]{1,9}"


class TableFormat(StringConverter):
    regex = "csv|xlsx"
