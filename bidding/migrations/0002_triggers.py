from django.db import migrations

from groundwork.triggers import append_only, changed_beyond, guard


class Migration(migrations.Migration):
    dependencies = [("bidding", "0001_initial")]

    operations = [
        append_only("bidding_invitation"),
        append_only("bidding_bid"),
        append_only("bidding_rankedbid"),
        append_only("bidding_advice"),
        append_only("bidding_award"),
        append_only("bidding_forfeit"),
        append_only("bidding_closeout"),
        append_only("bidding_overlookedbid"),
        guard(
            "bidding_draft",
            "settled_once",
            on="UPDATE",
            refuse={
                "a draft is settled once": f"OLD.state <> 'waiting' OR {changed_beyond('state')}"
            },
        ),
        guard(
            "bidding_bid",
            "in_order",
            on="INSERT",
            refuse={
                "a bid must fall in the window of a sealed round": """NOT EXISTS (
                    SELECT FROM bidding_lot l JOIN bidding_round r ON r.id = l.round_id
                    WHERE l.id = NEW.lot_id AND r.state = 'announced'
                    AND r.opens_at <= NEW.received_at AND NEW.received_at < r.closes_at)""",
                "only the member itself can bid": """NOT EXISTS (
                    SELECT FROM members_user WHERE id = NEW.sender_id AND (
                        member_id = NEW.member_id OR NEW.channel = 'emergency' AND role = 'staff'))""",
            },
        ),
        guard(
            "bidding_round",
            "never_backwards",
            on="UPDATE",
            refuse={
                "a round never goes backwards": """NEW.state <> OLD.state
                    AND (OLD.state, NEW.state) NOT IN (
                        ('draft', 'announced'), ('announced', 'cancelled'),
                        ('announced', 'unsealed'), ('unsealed', 'decided'))""",
                "a round is unsealed only after its close": """
                    NEW.state = 'unsealed' AND clock_timestamp() < NEW.closes_at""",
                # The transaction's start, because an extension reads the clock after that.
                "a closed window stays closed": """OLD.state <> 'draft'
                    AND NEW.closes_at <> OLD.closes_at AND OLD.closes_at <= transaction_timestamp()""",
                "a window keeps the bids that it took": """
                    (NEW.opens_at > OLD.opens_at OR NEW.closes_at < OLD.closes_at) AND EXISTS (
                        SELECT FROM bidding_bid b JOIN bidding_lot l ON l.id = b.lot_id
                        WHERE l.round_id = OLD.id
                        AND (b.received_at < NEW.opens_at OR b.received_at >= NEW.closes_at))""",
                "an unsealed round is final": f"""
                    OLD.state NOT IN ('draft', 'announced') AND {changed_beyond("state")}""",
            },
        ),
        guard(
            "bidding_round",
            "only_drafts_go",
            on="DELETE",
            refuse={"only a draft can be deleted": "OLD.state <> 'draft'"},
        ),
        guard(
            "bidding_lot",
            "stays_what_it_was",
            on="UPDATE",
            refuse={
                "a lot keeps its round and portfolio": changed_beyond(
                    "valuation_id", "outcome", "next_round_at"
                )
            },
        ),
        guard(
            "bidding_lot",
            "decided_once",
            on="UPDATE OR DELETE",
            refuse={"a decided lot is final": "OLD.outcome <> ''"},
        ),
    ]
