"""Teapot Bank's two chief operators, and an application that waits for review."""

from auction_platform.demo import cast
from groundwork.roles import Role
from members.models import Authority, Member
from members.paperwork import filing
from members.paperwork.models import Paper
from members.registration.application import APPLICATION

ACCOUNTS = (
    ("chief1", Role.CHIEF_OPERATOR, "Teapot Bank chief operator 1", "茶壶银行首席操作员 1"),
    ("chief2", Role.CHIEF_OPERATOR, "Teapot Bank chief operator 2", "茶壶银行首席操作员 2"),
)
APPLICANT = {
    "code": "ABACUS",
    "name": "Bamboo Abacus Bank",
    "name_zh": "竹算盘银行",
    "authorities": [Authority.DERIVATIVES.value],
    "operators": [
        {
            "username": f"abacus{number}",
            "name": f"Bamboo Abacus chief operator {number}",
            "email": f"abacus{number}@demo.invalid",
            "certificate": f"041@DEMO@abacus@{number:08}",
        }
        for number in (1, 2)
    ],
    "contact_name": "Bamboo Abacus operations desk",
    "contact_phone": "+86 21 0000 0000",
    "contact_email": "abacus@demo.invalid",
    "reports_changes": True,
}


def seed() -> None:
    teapot = Member.objects.get(code=cast.PLAYER.code)
    for account in ACCOUNTS:
        cast.open_demo_account(*account, member=teapot, certificate=f"041@DEMO@{account[0]}")
    paper = filing.fill_in(actor=None, kind=APPLICATION, values=APPLICANT)
    filing.submit(actor=None, paper=paper, file=stand_in_scan(paper))


def stand_in_scan(paper: Paper) -> bytes:
    """A one-page PDF."""
    lines = [f"DEMO: this stands in for the sealed form {paper}", f"Check code {paper.check_code}"]
    text = "BT /F 14 Tf 24 TL 60 780 Td " + "".join(f"({line}) ' " for line in lines) + "ET"
    objects = [
        "<</Type/Catalog/Pages 2 0 R>>",
        "<</Type/Pages/Kids[3 0 R]/Count 1>>",
        "<</Type/Page/Parent 2 0 R/MediaBox[0 0 595 842]/Contents 4 0 R"
        "/Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>>>",
        f"<</Length {len(text)}>>\nstream\n{text}\nendstream",
    ]
    pdf, index = "%PDF-1.4\n", "0000000000 65535 f \n"
    for number, body in enumerate(objects, 1):
        index += f"{len(pdf):010} 00000 n \n"
        pdf += f"{number} 0 obj\n{body}\nendobj\n"
    trailer = f"trailer\n<</Size 5/Root 1 0 R>>\nstartxref\n{len(pdf)}\n%%EOF\n"
    return f"{pdf}xref\n0 5\n{index}{trailer}".encode()
