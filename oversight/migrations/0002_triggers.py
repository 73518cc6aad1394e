from django.db import migrations

from groundwork.triggers import append_only, changed_beyond, guard


class Migration(migrations.Migration):
    dependencies = [("oversight", "0001_initial")]

    operations = [
        append_only("oversight_auditentry"),
        guard(
            "oversight_proposal",
            "settled_once",
            on="UPDATE",
            refuse={
                "a proposal is settled once": "OLD.state <> 'pending'",
                "what was proposed cannot change": changed_beyond(
                    "state", "decider_id", "decided_at", "answer"
                ),
            },
        ),
        guard(
            "oversight_proposal",
            "kept",
            on="DELETE OR TRUNCATE",
            refuse={"proposals are kept": "true"},
        ),
    ]
