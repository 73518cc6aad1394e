from django.db import migrations

from groundwork.triggers import append_only


class Migration(migrations.Migration):
    dependencies = [("cases", "0001_initial")]

    operations = [
        append_only("cases_survivor"),
        append_only("cases_undertaking"),
        append_only("cases_recusal"),
    ]
