from django.db import migrations

from groundwork.triggers import append_only, guard


class Migration(migrations.Migration):
    dependencies = [("emergency", "0001_initial")]

    operations = [
        append_only("emergency_message"),
        append_only("emergency_file"),
        append_only("emergency_sight"),
        append_only("emergency_sight_rounds"),
        append_only("emergency_keying"),
        append_only("emergency_finding"),
        append_only("emergency_waiver"),
        guard(
            "emergency_finding",
            "takes_two",
            on="INSERT",
            refuse={
                "a message is keyed by two different officers": """2 <> (
                    SELECT count(DISTINCT officer_id) FROM emergency_keying
                    WHERE id IN (NEW.first_id, NEW.second_id) AND message_id = NEW.message_id)"""
            },
        ),
    ]
