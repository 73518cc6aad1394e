"""Each worked example, spoilt in one place at a time."""

import pytest

from rulebooks.calculate import losses, recoveries, repo_auction
from tests.rulebooks.test_bad_input import paths, refusal, with_value
from tests.rulebooks.worked_examples import EXAMPLES, example

AUCTION = "A market loss, then an auction"
BASIS = "A joint defaulter's exchange loss and basis portfolio"
DAILY = "A daily haircut that meets a trigger"
FOURTH = "An NDF portfolio, in a fourth default"
RECOVERY = "One default in two services"


def kind_of(document):
    return losses if "rulebook" in document else recoveries if "order" in document else repo_auction


@pytest.mark.parametrize("title", EXAMPLES)
def test_no_field_takes_a_value_of_the_wrong_type_and_no_record_an_unknown_field(title):
    document = example(title)
    kind = kind_of(document)
    for path in paths(document):
        if not {" ", ":"} & set(path):
            for text in ("NaN", "[[[]]]"):
                assert refusal(kind, with_value(document, path, text)).startswith(path)
        if path.endswith((".id", ".tier", ".first_tranche", ".house_margin")):
            extra = f"{path.rpartition('.')[0]}.remarks"
            assert refusal(kind, with_value(document, extra, "1")).startswith(f"{extra}: unknown")


@pytest.mark.parametrize(
    ("title", "path", "text", "cause"),
    [
        (AUCTION, "members[0].swap_fund", "-1", "cannot be negative"),
        (AUCTION, "members[0].risks", '{"USD:irs": 0}', "must be positive"),
        (AUCTION, "members[0].risks", '{"USD": 1}', "currency:category"),
        (AUCTION, "members[0].risks", '{"USD:irs": 1, "usd:irs": 1}', "duplicate"),
        (AUCTION, "events[1].id", '"E1"', "duplicate id"),
        (AUCTION, "events[1].bids.Z", "1", "unknown bidder"),
        (AUCTION, "events[1].aip_ratios", "{}", "not both"),
        (AUCTION, "events[0].bids", "{}", "unknown field"),
        (AUCTION, "gains_haircut", "true", "day by day"),
        (BASIS, "events[1].aip_ratios.A", "1.01", "from 0 to 1"),
        (BASIS, "events[1].aip_ratios.A", "-0.1", "from 0 to 1"),
        (BASIS, "events[1].aip_ratios.Z", "1", "unknown member"),
        (BASIS, "defaulter", '{"house_margin": 0, "default_fund": 0}', "joint: required"),
        (DAILY, "members[1].daily_payments.house", "[1]", "expected 3 days"),
        pytest.param(DAILY, "daily_costs", str([0] * 251), "more than 250", id="251 days"),
        (FOURTH, "earlier_notices[0]", '"2025-07-10"', "after notice_date"),
        (FOURTH, "notice_date", '"20250709"', "expected a date"),
        (RECOVERY, "amount", "-1", "cannot be negative"),
        (RECOVERY, "services[1].id", '"irs"', "duplicate id"),
        (RECOVERY, "services[0].paid[0].payer", '"A"', "expected 'ccp'"),
        (RECOVERY, "services[0].paid[1].payer", '"defaulter"', "reserved"),
        (RECOVERY, "services[0].paid[1].tier", '"swap_fund"', "'member_fund'"),
        (RECOVERY, "services[0].paid[1].repaid", "61", "more than the 60.00"),
    ],
)
def test_a_bad_field_is_named_with_its_cause(title, path, text, cause):
    document = example(title)
    message = refusal(kind_of(document), with_value(document, path, text))
    assert message.startswith(path)
    assert cause in message
