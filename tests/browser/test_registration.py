"""From an institution's application to its first bid, with every link sent by SMTP."""

import re
from datetime import UTC, datetime, timedelta
from urllib.parse import urlsplit

from playwright.sync_api import expect

from tests.browser import steps
from tests.browser.accounts import PASSWORD, open_accounts
from tests.browser.steps import field, fill, follow, go_to, press, sees, sign_in
from tests.browser.test_auction import CCP_ACCOUNTS, load_portfolio, open_case
from tests.mailbox import Mailbox

ROSTER = (
    "Account number,Name,Clearing service,Fund (RMB),Supplementary (RMB)\n"
    "SNOWMAN,Snowman Bank,IRS,3000000,3000000\nNEWT,Newt Bank,IRS,22000000,22000000\n"
)


def test_an_institution_applies_and_makes_its_first_bid(new_site, visit, browser):
    with (
        Mailbox().serving() as mailbox,
        new_site(demo=False, EMAIL_HOST="127.0.0.1", EMAIL_PORT=str(mailbox.port)) as site,
    ):
        links = {}

        def open_mail(name):
            while (address := f"{name}@test.invalid") not in links:
                mail = mailbox.messages.get(timeout=60)
                link = urlsplit(re.search(r"http\S+", mail.get_content())[0])
                links.setdefault(mail["To"], f"{link.path}?{link.query}")
            page = visit(site)
            page.goto(links[address])
            return page

        def join(name):
            page = open_mail(name)
            fill(page, {"New password": PASSWORD, "New password again": PASSWORD})
            press(page, "Set the password")
            return sign_in(page, name)

        apply(visit(site))
        open_accounts(site, **CCP_ACCOUNTS)
        officer, approver = (sign_in(visit(site), name) for name in ("officer1", "officer2"))
        seal(applicant := open_mail("desk"))
        review(officer)
        steps.approve(approver, "Add Newt Bank (NEWT) to the roster")
        applicant.reload()
        sees(applicant, "Each chief operator gets a mail")

        first, second = join("newt1"), join("newt2")
        propose_trader(first)
        steps.approve(second, "Open the account newtrader")

        import_roster(officer)
        open_case(officer, approver)
        load_portfolio(officer)
        follow(officer, "Announce a round")
        steps.fill_moment(
            officer, "Closes at", (datetime.now(UTC) + timedelta(minutes=30)).replace(microsecond=0)
        )
        steps.propose(officer)
        steps.approve(approver, "Announce round")

        trader = join("newtrader")
        go_to(trader, "Notices")
        follow(trader, re.compile("Snowman Bank has defaulted"))
        steps.accept_terms(trader)
        steps.review_bid(trader, "-100,000,000")
        steps.confirm_bid(trader)
        sees(trader, "Newt Bank")
        for context in browser.contexts:
            context.close()


def apply(page):
    follow(page, "Application form")
    fill(page, {"Account number": "NEWT", "Full name of the institution": "Newt Bank"})
    page.get_by_label("Swap and FX auctions").check()
    for number in (1, 2):
        details = {
            "Operator ID": f"newt{number}",
            "Name": f"Newt chief operator {number}",
            "Email": f"newt{number}@test.invalid",
            "CFCA certificate": f"041@TEST@{number}",
        }
        fill(page.locator("details", has_text=f"Chief operator {number}"), details)
    contact = {"Contact's name": "Newt desk", "Contact's phone number": "021 0000 0000"}
    fill(page, {**contact, "Contact's email": "desk@test.invalid"})
    page.get_by_label("We will report any change").check()
    press(page, "Save and go on to print")
    sees(page, "Waiting for the sealed scan")


def seal(page):
    follow(page, "Print for the seal")
    sees(page, "041@TEST@2")
    printed = {"name": "申请表.pdf", "mimeType": "application/pdf", "buffer": page.pdf()}
    follow(page, "Back")
    follow(page, "Upload the sealed scan")
    field(page, "Scan of the sealed form").set_input_files(printed)
    press(page, "Send to the CCP")
    sees(page, "Waiting for review")


def review(officer):
    go_to(officer, "Today")
    follow(officer, re.compile("Review: Application form"))
    follow(officer, "Review the form")
    with officer.expect_download() as download:
        follow(officer, "Download the scan")
    assert download.value.path().read_bytes().startswith(b"%PDF")
    steps.propose(officer)


def propose_trader(chief):
    go_to(chief, "Institution")
    follow(chief, "Add a trader or viewer")
    chief.get_by_label("Trader").check()
    fill(
        chief,
        {"Operator ID": "newtrader", "Name": "Newt trader", "Email": "newtrader@test.invalid"},
    )
    steps.propose(chief)


def import_roster(officer):
    go_to(officer, "Members")
    follow(officer, "Add a clearing service")
    fill(officer, {"Code": "IRS", "Name": "Swaps"})
    press(officer, "Add a clearing service")
    follow(officer, "Import the roster")
    file = {"name": "roster.csv", "mimeType": "text/csv", "buffer": ROSTER.encode()}
    field(officer, "Roster file").set_input_files(file)
    press(officer, "Preview the changes")
    sees(officer, "Newt Bank (NEWT) joins Swaps")
    press(officer, "Apply the changes")
    expect(officer.get_by_role("row", name="Newt Bank")).to_contain_text("22,000,000.00")
