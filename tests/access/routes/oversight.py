from bidding import announcing, deciding
from oversight import approvals
from tests.access.table import AUDITOR, OVERSEERS, STAFF, form, get, send

PROPOSAL = "/proposals/<proposal_id>/"
API = "/api/v1" + PROPOSAL

ROUTES = [
    get(OVERSEERS, "/proposals/", "/api/v1/proposals/", shows=("portfolio",)),
    get(OVERSEERS, PROPOSAL, API, timeless=True),
    send("POST", STAFF, PROPOSAL + "approve/", API + "approval/", timeless=True),
    form(STAFF, PROPOSAL + "reject/", API + "rejection/", {"reason": "No"}, timeless=True),
    get(AUDITOR, "/audit/", "/api/v1/audit/", shows=("bidder", "winning price"), journal=True),
]


def set_up(world):
    s = world.scenario
    _draft, proposal = announcing.propose_round(
        actor=s.approver, case=s.case, portfolios=[s.load("Proposed").pk]
    )
    world.arguments["proposal_id"] = proposal.pk
    if world.phase == "unsealed":
        # This puts a price and a pseudonym in the proposals and the trail before the decision.
        sale = deciding.propose_sale(actor=s.staff, lot=s.lot, pseudonym=world.pseudonyms[0])
        approvals.reject(proposal=sale, actor=s.staff)
