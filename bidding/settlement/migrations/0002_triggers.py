from django.db import migrations

from groundwork.triggers import append_only, changed_beyond, guard

PROGRESS = (
    *("deadline", "payment_at", "payment_reference"),
    *("transfer_at", "transfer_reference", "defaulted_at"),
)


class Migration(migrations.Migration):
    dependencies = [("settlement", "0001_initial")]

    operations = [
        append_only("settlement_disposal"),
        guard(
            "settlement_awardnotice",
            "terms_stand",
            on="UPDATE",
            refuse={
                "an award notice keeps its terms": changed_beyond(*PROGRESS),
                "a default is final": "OLD.defaulted_at IS NOT NULL",
            },
        ),
        guard(
            "settlement_awardnotice",
            "stays",
            on="DELETE OR TRUNCATE",
            refuse={"an award notice is never deleted": "true"},
        ),
    ]
