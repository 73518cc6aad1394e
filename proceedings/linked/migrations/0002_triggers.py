from django.db import migrations

from groundwork.triggers import append_only


class Migration(migrations.Migration):
    dependencies = [("linked", "0001_initial")]

    operations = [append_only("linked_screening"), append_only("linked_certificate")]
