from django.db import migrations

from groundwork.triggers import append_only, changed_beyond, guard


class Migration(migrations.Migration):
    dependencies = [("clients", "0001_initial")]

    operations = [
        append_only("clients_confirmation"),
        guard(
            "clients_application",
            "terms_stand",
            on="UPDATE",
            refuse={
                "an application keeps its terms": changed_beyond("outcome", "note"),
                "an outcome is final": "OLD.outcome <> ''",
            },
        ),
    ]
