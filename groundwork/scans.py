"""Scans of sealed forms. Their kind is read from their content, and none is served as a page."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

MAX_MEGABYTES = 10
MAX_BYTES = MAX_MEGABYTES * 1024 * 1024
KINDS = {
    b"%PDF-": ("application/pdf", "pdf"),
    b"\x89PNG\r\n\x1a\n": ("image/png", "png"),
    b"\xff\xd8\xff": ("image/jpeg", "jpg"),
}


def kind_of(content: bytes) -> tuple[str, str] | None:
    """The media type and the file extension."""
    return next((kind for mark, kind in KINDS.items() if content.startswith(mark)), None)


def checked(content: bytes) -> bytes:
    if len(content) > MAX_BYTES:
        text = _("The scan is larger than %(size)s MB. Scan it at a lower resolution.")
        raise ValidationError(text % {"size": MAX_MEGABYTES}, code="scan_too_large")
    if not kind_of(content):
        text = _("This file is not a PDF, PNG or JPEG, whatever its name says.")
        raise ValidationError(text, code="not_a_scan")
    return content


def serve(content: bytes, stem: str) -> HttpResponse:
    """A download. An `<img>` still shows a picture that is sent this way."""
    media_type, extension = kind_of(content) or ("application/octet-stream", "bin")
    response = HttpResponse(content, content_type=media_type)
    disposition = content_disposition_header(True, f"{stem}.{extension}")
    response["Content-Disposition"] = disposition or "attachment"
    response["Content-Security-Policy"] = "default-src 'none'; sandbox"
    return response


class ScanField(forms.FileField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**{"help_text": gettext_lazy("PDF, PNG or JPEG, up to 10 MB."), **kwargs})

    def clean(self, data: Any, initial: Any = None) -> bytes | None:
        upload = super().clean(data, initial)
        return checked(upload.read(MAX_BYTES + 1)) if upload else None


@extend_schema_field({"type": "string", "format": "binary"})
class Scan(serializers.FileField):
    def to_internal_value(self, data: Any) -> Any:
        return checked(super().to_internal_value(data).read(MAX_BYTES + 1))
