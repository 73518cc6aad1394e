from django.db import migrations

from groundwork.triggers import append_only


class Migration(migrations.Migration):
    dependencies = [("determination", "0001_initial")]

    operations = [
        append_only("determination_missedpayment"),
        append_only("determination_latepayment"),
        append_only("determination_measure"),
        append_only("determination_defaultnotice"),
    ]
