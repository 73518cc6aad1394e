from django.db import migrations

from groundwork.triggers import guard


class Migration(migrations.Migration):
    dependencies = [("members", "0001_initial")]

    operations = [
        guard(
            "members_member",
            "code_is_fixed",
            on="UPDATE",
            refuse={"receipts name a member by its code": "NEW.code <> OLD.code"},
        ),
        guard(
            "members_user",
            "identity_is_fixed",
            on="UPDATE",
            refuse={
                "receipts name a sender by operator ID": "NEW.username <> OLD.username",
                "a DMG account stays one": "OLD.role = 'dmg' AND NEW.role <> 'dmg'",
            },
        ),
    ]
