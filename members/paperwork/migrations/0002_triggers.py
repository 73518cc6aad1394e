from django.db import migrations

from groundwork.triggers import append_only, changed_beyond, guard


class Migration(migrations.Migration):
    dependencies = [("paperwork", "0001_initial")]

    operations = [
        append_only("paperwork_sealedscan"),
        guard(
            "paperwork_paper",
            "fixed_once_sent",
            on="UPDATE",
            refuse={
                "a settled form cannot change": "OLD.state IN ('approved', 'withdrawn')",
                "a form cannot change while the CCP has it": (
                    "OLD.state IN ('submitted', 'reviewed') AND "
                    + changed_beyond("state", "reason")
                ),
                "a form is reviewed before it is approved": (
                    "NEW.state = 'approved' AND OLD.state <> 'reviewed'"
                ),
            },
        ),
    ]
