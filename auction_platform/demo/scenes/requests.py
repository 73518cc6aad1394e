"""Teapot Bank gives notice of a client's default, and another clearing house is linked."""

from datetime import timedelta

from auction_platform.demo import cast
from auction_platform.demo.scenes.registration import stand_in_scan
from groundwork import clock
from groundwork.roles import Role
from members import roster
from members.paperwork import filing
from oversight import approvals
from proceedings.clients.annexes import NOTICE
from proceedings.linked.linking import propose_link

ACCOUNTS = (
    ("linked", Role.CHIEF_OPERATOR, "Far Shore Clearing chief operator", "彼岸结算所首席操作员"),
)


def seed() -> None:
    staff, colleague = cast.person("staff1"), cast.person("staff2")
    ccp = roster.add_member(
        actor=staff, code="FARSHORE", name="Far Shore Clearing", name_zh="彼岸结算所"
    )
    cast.open_demo_account(*ACCOUNTS[0], member=ccp)
    link = propose_link(actor=staff, ccp=ccp, service=cast.service())
    approvals.approve(proposal=link, actor=colleague)

    notice = {
        "service": cast.service().code,
        "client": "Soap Bubble Fund",
        "client_account": "BUBBLE",
        "defaulted_at": clock.now() - timedelta(hours=1),
        "cause": "It has not met a margin call. / 未按时追加保证金。",
        "contact_name": "Teapot Bank operations desk",
        "contact_phone": "+86 21 0000 0000",
    }
    chief = cast.person("chief1")
    paper = filing.fill_in(actor=chief, kind=NOTICE, values=notice)
    filing.submit(actor=chief, paper=paper, file=stand_in_scan(paper))
