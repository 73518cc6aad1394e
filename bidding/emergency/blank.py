"""The bidding form of Annex 16-3, filled in as far as can be, for a member to keep."""

from pathlib import Path
from typing import Any

from django.conf import settings
from django.http import HttpResponse
from django.template.loader import render_to_string
from django.utils.http import content_disposition_header

from bidding.models import Lot
from groundwork.figures import ccp_name
from members.models import User

ROWS = 8
STYLES = Path(settings.BASE_DIR, "static", "emergency.css")


def context(user: User, lot: Lot) -> dict[str, Any]:
    return {
        "user": user,
        "lot": lot,
        "round": lot.round,
        "ccp_name": ccp_name(),
        "address": settings.EMERGENCY_ADDRESS,
        "rows": range(1, (ROWS if lot.takes_volume else 1) + 1),
    }


def download(user: User, lot: Lot) -> HttpResponse:
    """One file that can be typed into and printed with the site out of reach.

    The annex allows no handwriting but the date, so a printed blank would not do.
    """
    values = {**context(user, lot), "styles": STYLES.read_text(encoding="utf-8")}
    response = HttpResponse(render_to_string("emergency/blank_file.html", values))
    name = f"emergency-form-{lot.round}-{lot.pk}.html"
    response["Content-Disposition"] = content_disposition_header(True, name) or "attachment"
    return response
