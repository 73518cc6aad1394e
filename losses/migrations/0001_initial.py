import django.db.models.deletion
from django.db import migrations, models

import groundwork.clock
import groundwork.models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("cases", "0001_initial"),
        ("members", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="AllocationJob",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(max_length=60)),
                ("data", models.JSONField(blank=True, default=dict)),
                ("version", models.PositiveIntegerField()),
                (
                    "input",
                    models.JSONField(
                        help_text="Moves to the allocation when that is stored.", null=True
                    ),
                ),
                (
                    "estimated",
                    models.JSONField(
                        default=list, help_text="The portfolios that are not yet sold."
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("queued", "Waiting for a worker"),
                            ("running", "Calculating"),
                            ("done", "Done"),
                            ("failed", "Failed"),
                        ],
                        default="queued",
                        max_length=10,
                    ),
                ),
                ("error", models.TextField(blank=True)),
                ("queued_at", models.DateTimeField(db_default=groundwork.clock.ClockTimestamp())),
                ("sent_at", models.DateTimeField(db_default=groundwork.clock.ClockTimestamp())),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="allocation_jobs",
                        to="cases.case",
                    ),
                ),
            ],
            options={
                "ordering": ["-version"],
            },
        ),
        migrations.CreateModel(
            name="Allocation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField()),
                ("rulebook", models.CharField(max_length=30)),
                ("rulebook_version", models.CharField(max_length=30)),
                ("input", models.JSONField(help_text="A file for `calculate losses`.")),
                (
                    "estimated",
                    models.JSONField(
                        default=list, help_text="The portfolios that are not yet sold."
                    ),
                ),
                ("tiers", models.JSONField(help_text="Each tier's capacity and use, in order.")),
                ("total_loss", groundwork.models.MoneyField()),
                ("uncovered", groundwork.models.MoneyField()),
                ("made_at", models.DateTimeField(db_default=groundwork.clock.ClockTimestamp())),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="allocations",
                        to="cases.case",
                    ),
                ),
                (
                    "job",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="allocation",
                        to="losses.allocationjob",
                    ),
                ),
            ],
            options={
                "ordering": ["-version"],
            },
        ),
        migrations.CreateModel(
            name="Line",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("tier", models.CharField(max_length=30)),
                (
                    "payer",
                    models.CharField(
                        help_text="`defaulter`, `ccp` or an account number.", max_length=50
                    ),
                ),
                ("portfolio", models.CharField(max_length=60, null=True)),
                ("step", models.CharField(max_length=60)),
                ("amount", groundwork.models.MoneyField()),
                (
                    "allocation",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="lines",
                        to="losses.allocation",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Statement",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("charge", groundwork.models.MoneyField()),
                (
                    "standings",
                    models.JSONField(help_text="Its class, bid, gap and pools in each portfolio."),
                ),
                (
                    "allocation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="statements",
                        to="losses.allocation",
                    ),
                ),
                (
                    "member",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="members.member",
                    ),
                ),
            ],
            options={
                "ordering": ["-allocation__case_id", "-allocation__version", "member__code"],
            },
        ),
        migrations.AddConstraint(
            model_name="allocationjob",
            constraint=models.UniqueConstraint(
                fields=("case", "version"), name="one_job_per_version"
            ),
        ),
        migrations.AddConstraint(
            model_name="allocation",
            constraint=models.UniqueConstraint(
                fields=("case", "version"), name="one_allocation_per_version"
            ),
        ),
        migrations.AddIndex(
            model_name="line",
            index=models.Index(fields=["allocation", "payer"], name="lines_by_payer"),
        ),
        migrations.AddConstraint(
            model_name="line",
            constraint=models.CheckConstraint(
                condition=models.Q(("amount__gt", 0)), name="line_is_a_charge"
            ),
        ),
        migrations.AddConstraint(
            model_name="statement",
            constraint=models.UniqueConstraint(
                fields=("allocation", "member"), name="one_statement"
            ),
        ),
    ]
