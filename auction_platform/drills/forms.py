"""A sealed form, from filling it in to its approval."""

from typing import Any

from auction_platform.drills.client import Caller, Json
from auction_platform.drills.steps import Drill

SCAN = {"file": ("sealed.pdf", b"%PDF-1.7 A drill's stand-in for a sealed form")}


def file_form(drill: Drill, filer: Caller, kind: str, values: dict[str, Any]) -> Json:
    filled = filer.post(f"forms/new/{kind}/", values=values)
    sent = filer.send("POST", f"forms/{filled['id']}/scan/", files=SCAN)
    approve_form(drill, sent)
    return sent


def approve_form(drill: Drill, sent: Json) -> None:
    drill.approve(drill.officer.post(f"forms/{sent['id']}/review/", scan=sent["scan"]))
