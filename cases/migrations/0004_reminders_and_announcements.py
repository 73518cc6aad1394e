import django.db.models.deletion
from django.db import migrations, models

import groundwork.clock
from groundwork.triggers import append_only


class Migration(migrations.Migration):
    dependencies = [
        ("cases", "0003_kinds_and_deadlines"),
    ]

    operations = [
        migrations.AddField(
            model_name="deadline",
            name="reminded",
            field=models.CharField(
                blank=True,
                choices=[("near", "Near"), ("missed", "Missed")],
                help_text="The last one sent for this time.",
                max_length=10,
            ),
        ),
        migrations.CreateModel(
            name="Announcement",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(max_length=60)),
                ("data", models.JSONField(blank=True, default=dict)),
                (
                    "published_at",
                    models.DateTimeField(db_default=groundwork.clock.ClockTimestamp()),
                ),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="announcements",
                        to="cases.case",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        append_only("cases_announcement"),
    ]
