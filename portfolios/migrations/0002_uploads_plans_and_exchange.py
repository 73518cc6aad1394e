import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import groundwork.clock
import groundwork.models
from groundwork.triggers import changed_beyond, guard


class Migration(migrations.Migration):
    dependencies = [
        ("cases", "0002_triggers"),
        ("members", "0002_triggers"),
        ("portfolios", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="portfolio",
            name="parent",
            field=models.ForeignKey(
                blank=True,
                help_text="If split.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="parts",
                to="portfolios.portfolio",
            ),
        ),
        migrations.AddField(
            model_name="valuation",
            name="summary",
            field=models.JSONField(
                blank=True,
                default=dict,
                help_text="The `totals` and `cash_flows` of its positions.",
            ),
        ),
        migrations.CreateModel(
            name="Hedge",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "cost",
                    groundwork.models.MoneyField(
                        help_text="Fees and premiums paid. It adds to the portfolio's loss. A gain is negative.",
                        signed=True,
                        verbose_name="Cost of the hedge",
                    ),
                ),
                ("position_count", models.PositiveIntegerField()),
                (
                    "digest",
                    models.CharField(
                        help_text="Of the trades, to catch a second copy.", max_length=64
                    ),
                ),
                (
                    "agent",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="members.member",
                        verbose_name="Member that made the trades",
                    ),
                ),
                (
                    "valuation",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="hedge",
                        to="portfolios.valuation",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.AddField(
            model_name="position",
            name="hedge",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="positions",
                to="portfolios.hedge",
            ),
        ),
        migrations.CreateModel(
            name="Plan",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[("split", "Splitting plan"), ("hedge", "Hedging plan")],
                        max_length=10,
                    ),
                ),
                ("reason", models.TextField()),
                ("terms", models.JSONField(default=dict, help_text="How to split.")),
                ("parts", models.JSONField(default=list, help_text="What the split comes to.")),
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
                    "portfolio",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="plans",
                        to="portfolios.portfolio",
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
            },
        ),
        migrations.AddField(
            model_name="hedge",
            name="plan",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="hedges",
                to="portfolios.plan",
            ),
        ),
        migrations.CreateModel(
            name="TraderId",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("trader_id", models.TextField()),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="trader_ids",
                        to="cases.case",
                    ),
                ),
                (
                    "member",
                    models.ForeignKey(
                        help_text="Empty for the CCP.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="members.member",
                    ),
                ),
            ],
            options={
                "ordering": ["member__code"],
            },
        ),
        migrations.CreateModel(
            name="Upload",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("uploaded_at", models.DateTimeField(db_default=groundwork.clock.ClockTimestamp())),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("queued", "Waiting to be read"),
                            ("running", "Being read"),
                            ("checked", "Ready to load"),
                            ("failed", "Not accepted"),
                        ],
                        default="queued",
                        max_length=10,
                    ),
                ),
                ("rows_read", models.PositiveIntegerField(default=0)),
                ("attempts", models.PositiveSmallIntegerField(default=0)),
                (
                    "heard_at",
                    models.DateTimeField(
                        db_default=groundwork.clock.ClockTimestamp(),
                        help_text="When it was last sent to a worker, or heard of.",
                    ),
                ),
                ("file", models.BinaryField(default=b"", help_text="Until it has been read.")),
                (
                    "understood",
                    models.BinaryField(default=b"", help_text="What confirming will store."),
                ),
                ("preview", models.JSONField(default=dict)),
                (
                    "problems",
                    models.JSONField(
                        default=list, help_text="Errors if it failed, and else warnings."
                    ),
                ),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="uploads",
                        to="cases.case",
                    ),
                ),
                (
                    "uploader",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="ExerciseDecision",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("trade_id", models.TextField()),
                ("exercise", models.BooleanField()),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="exercise_decisions",
                        to="cases.case",
                    ),
                ),
            ],
            options={
                "ordering": ["trade_id"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("case", "trade_id"), name="one_exercise_decision"
                    )
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="plan",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("state", "approved"), _negated=True),
                    models.Q(
                        ("decider__isnull", False),
                        models.Q(("decider", models.F("proposer")), _negated=True),
                    ),
                    _connector="OR",
                ),
                name="nobody_approves_their_own_plan",
            ),
        ),
        migrations.AddConstraint(
            model_name="traderid",
            constraint=models.UniqueConstraint(
                fields=("case", "member"), name="one_trader_id", nulls_distinct=False
            ),
        ),
        guard(
            "portfolios_plan",
            "settled_once",
            on="UPDATE",
            refuse={
                "a plan is settled once": "OLD.state <> 'pending'",
                "what was planned cannot change": changed_beyond(
                    "state", "decider_id", "decided_at", "answer"
                ),
            },
        ),
    ]
