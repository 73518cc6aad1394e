from django.db import migrations, models

from groundwork.triggers import changed_beyond, guard


class Migration(migrations.Migration):
    dependencies = [("paperwork", "0002_triggers")]

    operations = [
        migrations.AddField("paper", "guest_id", models.BigIntegerField(null=True)),
        migrations.AddField("paper", "settled_at", models.DateTimeField(null=True)),
        migrations.RunSQL("DROP FUNCTION paperwork_paper_fixed_once_sent() CASCADE"),
        guard(
            "paperwork_paper",
            "fixed_once_sent",
            on="UPDATE",
            refuse={
                "a settled form cannot change": "OLD.state IN ('approved', 'withdrawn')",
                "a form cannot change while the CCP has it": (
                    "OLD.state IN ('submitted', 'reviewed') AND "
                    + changed_beyond("state", "reason", "settled_at")
                ),
                "a form is reviewed before it is approved": (
                    "NEW.state = 'approved' AND OLD.state <> 'reviewed'"
                ),
            },
        ),
    ]
