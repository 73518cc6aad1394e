"""A chief operator is not one of the table's people: `tests/members/registration/` plays one."""

from members.paperwork import blanks, filing
from members.registration import importing
from members.registration.application import APPLICATION
from members.registration.changes import CHANGE_FORM
from tests.access.table import ANYONE, MEMBERS, OVERSEERS, STAFF, form, get, people, send
from tests.members.registration import forms

API = "/api/v1"
CHIEF = people("chief")
# These rows send no key, and without it nobody gets in.
KEY_HOLDER = frozenset()
PAPER, FOLLOWED = "/forms/<paper_id>/", "/public/form/"
NEW, NEW_PUBLIC = "/forms/new/<kind>/", "/public/forms/new/<kind>/"
PERSON = "/institution/people/<person_id>/"
IMPORT = "/roster/imports/<import_id>/"
ROSTER = b"Account number,Name,Clearing service,Fund (RMB),Supplementary (RMB)\nA,Bank A,IRS,7,7\n"
COLLEAGUE = {"role": "trader", **forms.operator("colleague")}
APPLIED = forms.application()
CHANGED = forms.change(forms.row("unlock", "tablechief"))
SCAN = {"file": forms.SCAN}
ALWAYS = {"timeless": True}
DRAFT = {"using": {"paper_id": "draft_paper_id", "kind": "own_kind"}, **ALWAYS}


def changed(world):
    member = world.people["chief"].member
    return CHANGED | {"code": member.code, "name": member.name}


def typed(world):
    return blanks.flatten(CHANGE_FORM, changed(world))


def in_json(world):
    return {"values": changed(world)}


def reviewed(world):
    return {"scan": world.arguments["scan"]}


def token(world):
    return {"owner": world.people["trader"].pk, "label": "Desk"}


def filers_routes(allowed, path, page, body):
    return [
        get(allowed, path + "correct/", path + "upload/", **DRAFT),
        send("POST", allowed, path + "correct/", data=page, **DRAFT),
        send("PUT", allowed, API + path, data=body, **DRAFT),
        send("POST", allowed, path + "upload/", API + path + "scan/", data=SCAN, **DRAFT),
        form(allowed, path + "withdraw/", API + path, method="DELETE", **DRAFT),
    ]


def readers_routes(allowed, path):
    ends = (path, path + "print/", path + "scan/", API + path, API + path + "scan/")
    return get(allowed, *ends, **ALWAYS)


ROUTES = [
    get(ANYONE, NEW_PUBLIC, API + "/form-kinds/", **ALWAYS),
    send("POST", ANYONE, NEW_PUBLIC, data=blanks.flatten(APPLICATION, APPLIED), **ALWAYS),
    send("POST", ANYONE, API + NEW_PUBLIC, data={"values": APPLIED}, **ALWAYS),
    get(MEMBERS | OVERSEERS | CHIEF, "/forms/", API + "/forms/", **ALWAYS),
    get(CHIEF, NEW, **DRAFT),
    send("POST", CHIEF, NEW, data=typed, **DRAFT),
    send("POST", CHIEF, API + NEW, data=in_json, **DRAFT),
    readers_routes(OVERSEERS | CHIEF, PAPER),
    readers_routes(KEY_HOLDER, FOLLOWED),
    *filers_routes(CHIEF, PAPER, typed, in_json),
    *filers_routes(KEY_HOLDER, FOLLOWED, typed, in_json),
    form(STAFF, PAPER + "review/", API + PAPER + "review/", reviewed, **ALWAYS),
    form(STAFF, PAPER + "return/", API + PAPER + "return/", {"reason": "No seal"}, **ALWAYS),
    get(CHIEF, "/institution/", API + "/institution/people/", **ALWAYS),
    form(CHIEF, "/institution/people/new/", API + "/institution/people/", COLLEAGUE, **ALWAYS),
    form(CHIEF, PERSON, API + PERSON + "changes/", {"action": "suspend"}, **ALWAYS),
    form(CHIEF, "/institution/tokens/new/", API + "/institution/tokens/", token, **ALWAYS),
    get(MEMBERS | CHIEF, API + "/institution/controls/", **ALWAYS),
    form(
        CHIEF,
        "/institution/controls/",
        API + "/institution/controls/",
        {"trader_limit": "5", "confirms_bids": True},
        **ALWAYS,
    ),
    get(OVERSEERS, "/roster.<extension>", API + "/roster.<extension>", shows=("bidder",), **ALWAYS),
    form(STAFF, "/roster/imports/new/", API + "/roster/imports/", {"file": ROSTER}, **ALWAYS),
    get(STAFF, IMPORT, **ALWAYS),
    send("POST", STAFF, IMPORT + "apply/", API + IMPORT + "application/", **ALWAYS),
]


def set_up(world):
    s, trader = world.scenario, world.people["trader"]
    [chief] = forms.appoint(s, trader.member, "tablechief")
    world.people["chief"] = chief
    paper = forms.sent(changed(world), chief)
    world.arguments |= {
        "kind": "application",
        "own_kind": "change",
        "paper_id": paper.pk,
        "scan": paper.scan_id,
        "draft_paper_id": filing.fill_in(actor=chief, kind=CHANGE_FORM, values=changed(world)).pk,
        "person_id": trader.pk,
        "import_id": importing.preview(actor=s.staff, file=ROSTER).pk,
    }
