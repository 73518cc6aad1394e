from base64 import b64encode
from urllib.parse import quote

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bidding.emergency.mail import MAX_SCANS, take_apart
from groundwork import scans
from tests.bidding.emergency.mails import mail, scan

# The last but one is outside GB2312, and the last outside GBK.
CHINESE = "应急投标书镕𠀀"
SCAN = scan()


def by_hand(subject, parameter):
    return (
        b"From: a@example.invalid\r\nSubject: %s\r\nContent-Type: image/png\r\n"
        b"Content-Disposition: attachment; %s\r\nContent-Transfer-Encoding: base64\r\n\r\n%s"
    ) % (subject, parameter, b64encode(SCAN))


@pytest.mark.parametrize(
    ("label", "codec"),
    [("utf-8", "utf-8"), ("GB18030", "gb18030"), ("gb2312", "gb18030"), ("GBK", "gb18030")],
)
def test_chinese_subjects_and_file_names_read_correctly(label, codec):
    raw = CHINESE.encode(codec)
    word = b"=?%s?B?%s?=" % (label.encode(), b64encode(raw))
    for subject, parameter in [
        (word, b'filename="%s"' % word),
        (raw, b'filename="%s"' % raw),
        (word, f"filename*={label}''{quote(raw)}".encode()),
    ]:
        read = take_apart(by_hand(subject, parameter))
        assert (read.subject, read.scans[0].name, read.flaws) == (CHINESE, CHINESE, set())
        assert read.scans[0].content == SCAN


@pytest.mark.parametrize(
    ("content", "flaws", "count"),
    [
        (mail(), {"no_attachment"}, 0),
        (mail(b"<script>alert(1)</script>", name="form.pdf"), {"not_a_scan"}, 0),
        (mail(SCAN, b"PK\x03\x04"), {"not_a_scan"}, 1),
        (mail(SCAN, name="form.exe"), set(), 1),
        (mail(SCAN)[:-90], {"broken"}, 1),
        (b"\0\xff" * 50, {"broken"}, 0),
        (b"Content-Type: message/rfc822\r\n\r\n" * 3000, {"broken"}, 0),
        (b"Content-Type: message/rfc822\r\n\r\n" + mail(SCAN), set(), 1),
        (mail(*[SCAN] * (MAX_SCANS + 1)), {"too_many"}, MAX_SCANS),
    ],
    ids=range(9),
)
def test_what_is_wrong_with_a_mail_is_named(content, flaws, count):
    read = take_apart(content)
    assert (read.flaws, len(read.scans)) == (flaws, count)


def test_a_scan_over_the_limit_is_named(monkeypatch):
    monkeypatch.setattr(scans, "MAX_BYTES", len(SCAN) - 1)
    assert take_apart(mail(SCAN)).flaws == {"scan_too_large"}


@settings(max_examples=100, deadline=None)
@given(st.binary(max_size=40), st.sampled_from([b"%s", b"=?utf-7?Q?+2AA-%s?=", b"=?x?B?%s?="]))
def test_any_header_gives_text_that_can_be_stored(noise, shape):
    read = take_apart(by_hand(shape % noise, b"filename*=%s" % noise))
    assert read.scans or read.flaws
    text = read.subject + read.sender + read.text + "".join(each.name for each in read.scans)
    assert text.encode().decode() == text
