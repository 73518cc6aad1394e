"""A general clearing member, from a missed payment through porting and auction to a closed case."""

import re
from datetime import UTC, datetime, timedelta
from decimal import Decimal

from playwright.sync_api import expect

from auction_platform.demo.books import swap_file
from tests.browser import steps
from tests.browser.accounts import PASSWORD
from tests.browser.steps import field, fill, follow, go_to, press, sees, sign_in
from tests.browser.test_losses import CLOSE_ROUND, open_the_case

# The members of `tests/scenario.py`. X and A clear for clients.
MEMBERS = f"""
from proceedings.porting.opening import mark_general
from tests import scenario
scenario.PASSWORD = {PASSWORD!r}
s = scenario.Scenario()
for code in "AX":
    mark_general(actor=s.staff, member=s.members[code], services=[s.service])
for name in ("chiefA1", "chiefA2", "chiefX1"):
    s.account(name, "chief_operator", member=s.members[name[5]])
"""
# The link that the client's mail holds.
CLIENTS_LINK = """
from proceedings.porting.models import Client
print(Client.objects.get().secret_url)
"""
LEDGER = (
    b"Client code,Full name,Status,E-mail,Margin balance (RMB),"
    b"Requirement at last call (RMB),Requirement at default (RMB)\n"
    b"K1,Kettle Fund,Non-defaulting,kettle@test.invalid,100,100,100\n"
)
CONTACT = {"Contact's name": "The desk", "Contact's phone number": "021 0000 0000"}


def test_a_general_member_goes_from_a_missed_payment_to_a_closed_case(new_site, visit, browser):
    with new_site(demo=False) as site:
        site.manage("shell", "-c", MEMBERS)
        names = ("staff1", "staff2", "chiefX1", "chiefA1", "chiefA2")
        officer, approver, defaulter, taker, colleague = (sign_in(visit(site), n) for n in names)

        determine(officer, approver, defaulter)
        list_the_clients(officer, approver, defaulter)
        load(officer, "Client-1", "Client", value=10, settled="10")
        load(officer, "House-1", "House", value=-90, settled="540")
        client = visit(site)
        client.goto(site.manage("shell", "-c", CLIENTS_LINK).stdout.split()[-1])
        port(officer, approver, client, taker, colleague)

        announce_and_bid(officer, approver, taker)
        site.manage("shell", "-c", CLOSE_ROUND)
        sell_and_settle(officer, approver)
        close(officer, approver)

        go_to(taker, "Notices")
        follow(taker, re.compile("is closed"))
        # The loss of 640, less the defaulter's 330 and the CCP's 50.
        expect(taker.get_by_role("row", name="Members' default fund")).to_contain_text("260.00")
        client.goto("/publications/")
        sees(client, "Bank X is in permanent default in Swaps")
        sees(client, "The management of the default of Bank X in Swaps is complete")
        for context in browser.contexts:
            context.close()


def upload(page, label, name, content):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    field(page, label).set_input_files(file)


def do_next(page, task):
    """Each step is reached from the first page's list of what is next."""
    page.goto("/")
    follow(page, re.compile(f"^{task}"))


def seal_and_have_approved(filer, officer, approver, title):
    press(filer, "Save and go on to print")
    follow(filer, "Upload the sealed scan")
    upload(filer, "Scan of the sealed form", "sealed.pdf", filer.pdf())
    press(filer, "Send to the CCP")
    sees(filer, "Waiting for review")
    do_next(officer, f"Review: {title}")
    follow(officer, "Review the form")
    steps.propose(officer)
    steps.approve(approver, title)


def determine(officer, approver, defaulter):
    follow(officer, "Record a missed payment")
    field(officer, "Clearing service").select_option(label="Swaps")
    field(officer, "Defaulter").select_option(label="Bank X")
    field(officer, "What was owed").select_option(label="Margin")
    fill(officer, {"Amount not paid": "630"})
    # So long ago that the next business day has passed, whatever the holidays.
    long_ago = datetime.now(UTC).replace(second=0) - timedelta(days=14)
    steps.fill_moment(officer, "Time at which it was due", long_ago)
    press(officer, "Record it")
    sees(defaulter, "Missed: Bank X makes good what it missed")

    do_next(officer, "Decide whether the default is permanent")
    fill(officer, {"What happened": "No money arrived."})
    steps.propose(officer)
    steps.approve(approver, "Ground: The default was not made good in time")
    go_to(defaulter, "Notices")
    follow(defaulter, re.compile("to be in permanent default"))
    sees(defaulter, "Margin: 630.00")
    sees(defaulter, "hands in its client list")


def list_the_clients(officer, approver, defaulter):
    do_next(officer, "Record the resources")
    margins = {"House margin": "300", "Client margin": "100"}
    fill(officer, {**margins, "CCP's disclosed risk reserve": "500", "CCP's first tranche": "50"})
    press(officer, "Save")
    do_next(defaulter, "Bank X hands in its client list")
    follow(defaulter, "Fill in the form")
    fill(defaulter.locator("details").first, CONTACT)
    upload(defaulter, "List of clients", "clients.csv", LEDGER)
    seal_and_have_approved(defaulter, officer, approver, "Client list")


def load(officer, name, account, *, value, settled):
    open_the_case(officer)
    follow(officer, "Load a portfolio")
    content = swap_file(seed=len(name), swaps=2, value=Decimal(value), risk=Decimal(20))
    upload(officer, "Portfolio file", "swaps.csv", content)
    press(officer, "Check the file")
    sees(officer, "2 positions")
    field(officer, "Account").select_option(label=account)
    fill(officer, {"Name": name, "Last settled value": settled})
    press(officer, "Load")


def port(officer, approver, client, taker, colleague):
    own_page = client.url
    field(client, "New clearing member").select_option(label="Bank A")
    press(client, "Ask it to consent")
    follow(client, "Apply for porting")
    fill(client, {"Contact's name": "The desk", "Contact details": "021 0000 0000"})
    fill(client, {"Day by which it expects to have a new clearing member": "2099-01-05"})
    seal_and_have_approved(client, officer, approver, "Application for porting")

    do_next(taker, "Say whether you take over")
    follow(taker, "Consent to take it over")
    fill(taker, {"Reference of the client clearing agreement": "CCA-1"})
    steps.propose(taker)
    steps.approve(colleague, "Take over all positions")

    do_next(officer, "Name the client of Client-1")
    field(officer, "Client").select_option("K1")
    press(officer, "Save")
    do_next(officer, "Port ")
    follow(officer, "Port the client")
    steps.propose(officer)
    steps.approve(approver, "with margin of 100.00")
    client.goto(own_page)
    expect(client.get_by_role("heading", level=1)).to_contain_text("Ported")


def announce_and_bid(officer, approver, bidder):
    do_next(officer, "Announce a round for House-1")
    steps.propose(officer)
    steps.approve(approver, "Announce round")
    bidder.goto("/")
    steps.accept_terms(bidder)
    steps.review_bid(bidder, "-100")
    steps.confirm_bid(bidder)


def sell_and_settle(officer, approver):
    do_next(officer, "Unseal round")
    steps.propose(officer, "Propose to unseal")
    steps.approve(approver, "Unseal the bids")
    do_next(officer, "Decide")
    follow(officer, "Accept a bid")
    steps.propose(officer)
    steps.approve(approver, "ranked 1 of 1")
    for step, more in (("Record the transfer", {}), ("Record the payment", {"Amount paid": "100"})):
        do_next(officer, step)
        follow(officer, step)
        fill(officer, {"Reference of the entry": "Entry 1", **more})
        press(officer, step)


def close(officer, approver):
    open_the_case(officer)
    follow(officer, "Close the case")
    sees(officer, "The latest loss allocation has to be made final")
    do_next(officer, "Check the loss allocation")
    follow(officer, "Make it final")
    steps.propose(officer)
    steps.approve(approver, "final, with a loss of 640.00")
    do_next(officer, "Close the case")
    steps.propose(officer)
    steps.approve(approver, "Close case")
    follow(approver, "Report to the regulator")
    sees(approver, re.compile("operational default.*is ported to Bank A.*Close case", re.DOTALL))
