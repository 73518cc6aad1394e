"""Valid forms, and the steps that take one to its approval."""

from groundwork.roles import Role
from members.paperwork import filing, reviewing
from members.registration.application import APPLICATION
from members.registration.changes import CHANGE_FORM

SCAN = b"%PDF-1.7 sealed"


def operator(username, /, **more):
    details = {"name": f"Desk {username}", "email": f"{username}@example.invalid"}
    return {"username": username, "certificate": f"041@{username}", **details, **more}


def application(**more):
    return {
        "code": "NEW",
        "name": "Newt Bank",
        "authorities": ["bonds"],
        "operators": [operator("newt1"), operator("newt2")],
        "contact_name": "Operations desk",
        "contact_phone": "+86 21 0000 0000",
        "contact_email": "desk@example.invalid",
        "reports_changes": True,
        **more,
    }


def change(*rows, **more):
    names = {"code": "A", "name": "Bank A", "reply_to": "desk@example.invalid"}
    return {**names, "operators": list(rows), **more}


def row(change, username, /, **more):
    return {"change": change, "username": username, **more}


def appoint(scenario, member, *usernames):
    return [
        scenario.account(name, Role.CHIEF_OPERATOR, member=member, certificate=f"041@{name}")
        for name in usernames
    ]


def sent(values, actor=None):
    kind = CHANGE_FORM if "reply_to" in values else APPLICATION
    paper = filing.fill_in(actor=actor, kind=kind, values=values)
    return filing.submit(actor=actor, paper=paper, file=SCAN)


def review(scenario, paper):
    return reviewing.review(actor=scenario.staff, paper=paper, scan=paper.scan_id)


def approved(scenario, values, actor=None):
    scenario.approve(review(scenario, sent(values, actor)))
