import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import groundwork.clock


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="AuditEntry",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(max_length=60)),
                ("data", models.JSONField(blank=True, default=dict)),
                ("at", models.DateTimeField(db_default=groundwork.clock.ClockTimestamp())),
                (
                    "kind",
                    models.CharField(
                        choices=[("change", "Change"), ("look", "Look at bids")], max_length=10
                    ),
                ),
                ("case_id", models.BigIntegerField(db_index=True, null=True)),
                (
                    "actor",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Proposal",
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
                    "subject",
                    models.CharField(
                        help_text="The path of the page that it is about.", max_length=100
                    ),
                ),
                ("case_id", models.BigIntegerField(db_index=True, null=True)),
                ("reason", models.TextField(blank=True)),
                ("proposed_at", models.DateTimeField(db_default=groundwork.clock.ClockTimestamp())),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("pending", "Waiting for approval"),
                            ("approved", "Approved"),
                            ("rejected", "Rejected"),
                            ("withdrawn", "Withdrawn"),
                            ("lapsed", "Overtaken by events"),
                        ],
                        default="pending",
                        max_length=10,
                    ),
                ),
                ("decided_at", models.DateTimeField(null=True)),
                ("answer", models.TextField(blank=True)),
                (
                    "decider",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "proposer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(("state", "approved"), _negated=True),
                            models.Q(
                                ("decider__isnull", False),
                                models.Q(("decider", models.F("proposer")), _negated=True),
                            ),
                            _connector="OR",
                        ),
                        name="nobody_approves_alone",
                    ),
                    models.UniqueConstraint(
                        condition=models.Q(("state", "pending")),
                        fields=("subject", "code"),
                        name="one_pending_proposal_of_a_kind",
                    ),
                ],
            },
        ),
    ]
