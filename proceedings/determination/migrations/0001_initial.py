from decimal import Decimal

import django.db.models.deletion
from django.db import migrations, models

import groundwork.clock
import groundwork.models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("cases", "0004_reminders_and_announcements"),
    ]

    operations = [
        migrations.CreateModel(
            name="DefaultNotice",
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
                    "ground",
                    models.CharField(
                        choices=[
                            ("unpaid", "The default was not made good in time"),
                            ("no_letter", "No commitment letter was given in time"),
                            ("repeated", "Another operational default occurred"),
                            ("other", "Another event that makes a default permanent"),
                        ],
                        max_length=10,
                    ),
                ),
                ("issued_at", models.DateTimeField(db_default=groundwork.clock.ClockTimestamp())),
                (
                    "case",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="default_notice",
                        to="cases.case",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Measure",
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
                        choices=[
                            ("restrict", "Clearing restricted or suspended (Art. 6(i))"),
                            ("freeze_receivables", "Assets due to the member frozen (Art. 6(ii))"),
                            (
                                "freeze_accounts",
                                "Margin and default fund accounts frozen (Art. 6(iii))",
                            ),
                            (
                                "borrow",
                                "Money or bonds borrowed to settle with others (Art. 6(iv))",
                            ),
                            ("delivery", "Delivery compensated in cash or distributed (Art. 6(v))"),
                        ],
                        max_length=20,
                        verbose_name="Measure",
                    ),
                ),
                (
                    "details",
                    models.CharField(
                        blank=True,
                        help_text="The member reads this.",
                        max_length=500,
                        verbose_name="Details",
                    ),
                ),
                ("taken_at", models.DateTimeField(db_default=groundwork.clock.ClockTimestamp())),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="measures",
                        to="cases.case",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="MissedPayment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "obligation",
                    models.CharField(
                        choices=[
                            ("margin", "Margin"),
                            ("fund", "Default fund contribution"),
                            ("funds", "Settlement funds"),
                            ("assets", "Bonds or physical assets"),
                            ("special", "Special risk resources"),
                            ("penalty", "Default penalty"),
                        ],
                        max_length=10,
                        verbose_name="What was owed",
                    ),
                ),
                (
                    "amount",
                    groundwork.models.MoneyField(
                        help_text="For assets, their face or nominal value.",
                        verbose_name="Amount not paid",
                    ),
                ),
                ("due_at", models.DateTimeField(verbose_name="Time at which it was due")),
                (
                    "receivable",
                    groundwork.models.MoneyField(
                        default=Decimal("0.00"),
                        help_text="In the same currency. They lower the base of the penalty (Art. 6(vi)).",
                        verbose_name="Funds due to the member and withheld",
                    ),
                ),
                (
                    "penalty_percent",
                    models.DecimalField(
                        decimal_places=5,
                        default=Decimal("0.00"),
                        help_text="The Guidelines give no rate. Take it from the service's own rules.",
                        max_digits=8,
                        verbose_name="Penalty, in per cent a day",
                    ),
                ),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="missed_payments",
                        to="cases.case",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="LatePayment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("amount", groundwork.models.MoneyField(verbose_name="Amount")),
                ("paid_at", models.DateTimeField(verbose_name="Time at which it arrived")),
                ("reference", models.CharField(max_length=100, verbose_name="Reference")),
                (
                    "missed",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="payments",
                        to="determination.missedpayment",
                    ),
                ),
            ],
            options={
                "ordering": ["paid_at", "id"],
            },
        ),
    ]
