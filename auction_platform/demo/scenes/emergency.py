"""Two officers at the emergency desk. A visitor has a form mailed from an open round's page."""

from auction_platform.demo import cast
from bidding.emergency import desk
from groundwork.roles import Role
from oversight import approvals

ACCOUNTS = (
    ("desk1", Role.STAFF, "Emergency desk officer 1", "应急受理岗 1"),
    ("desk2", Role.STAFF, "Emergency desk officer 2", "应急受理岗 2"),
)


def seed() -> None:
    for account in ACCOUNTS:
        cast.open_demo_account(*account)
        officer = cast.person(account[0])
        proposal = desk.propose_seat(actor=cast.person("staff1"), officer=officer, seated=True)
        approvals.approve(proposal=proposal, actor=cast.person("staff2"))
