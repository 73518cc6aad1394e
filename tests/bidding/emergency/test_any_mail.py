"""However a mail is damaged, it is queued and the desk can open it."""

from hypothesis import given
from hypothesis import strategies as st

from bidding.emergency.desk import open_message
from bidding.emergency.mail import take_apart
from tests.bidding.emergency.mails import mail
from tests.fuzzing import PLACES, damage, fuzz

WHOLE = mail(b"%PDF-1.4 a form %%EOF", subject="应急报价", name="报价单.pdf")
PIECES = [
    *(b"\0", b"\xff", b"\xed\xa0\x80", b"\r\n", b"\r\n\r\n", b'"', b";", b"<", b"(" * 2000, b"--"),
    *(b"=?utf-7?q?+2AA-?=", b"=?\0?b?AA?=", b"=?x?q?=00?=", b"\\ud800 =?utf-8?q?a?=", b"%00"),
    *(b"; charset=utf-16", b"; charset=hex", b"; name*=unicode_escape''%5Cud800", b"; name*9=x"),
    *(b"\r\nContent-Type: message/rfc822\r\n\r\n", b"\r\nContent-Transfer-Encoding: uue\r\n"),
]
DAMAGED = st.lists(
    st.tuples(PLACES, st.sampled_from(PIECES) | st.binary(max_size=3)), min_size=1, max_size=6
).map(lambda edits: damage(WHOLE, edits))


@fuzz(400)
@given(DAMAGED)
def test_a_mail_gives_a_scan_or_a_flaw_and_text_that_can_be_written(content):
    parts = take_apart(content)
    assert parts.scans or parts.flaws
    "".join([parts.sender, parts.subject, parts.text, *(s.name for s in parts.scans)]).encode()


def test_a_damaged_mail_is_queued_and_shown(desk):
    browser = desk.scenario.pages(desk.first)

    @fuzz(20)
    @given(DAMAGED)
    def show(content):
        open_message(actor=desk.first, message=(message := desk.receive(content)))
        assert browser.get(message.get_absolute_url()).status_code == 200

    show()
