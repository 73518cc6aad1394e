from decimal import Decimal

import django.core.validators
import django.db.models.deletion
from django.db import migrations, models

import groundwork.clock
import groundwork.models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("cases", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Portfolio",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "name",
                    models.CharField(
                        help_text="Bidders see this name.",
                        max_length=40,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A\\w[\\w .-]*\\Z",
                                "Use letters, digits, spaces, full stops and hyphens only.",
                            )
                        ],
                        verbose_name="Name",
                    ),
                ),
                (
                    "account",
                    models.CharField(
                        choices=[("house", "House"), ("client", "Client")],
                        help_text="House and client positions are never in one portfolio.",
                        max_length=10,
                        verbose_name="Account",
                    ),
                ),
                (
                    "product",
                    models.CharField(
                        choices=[
                            ("irs", "Interest rate swaps"),
                            ("fx", "Foreign exchange"),
                            ("bond", "Bonds"),
                            ("repo", "Repo positions"),
                            ("collateral", "Bond collateral"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("new", "Not yet offered"),
                            ("offered", "In a round"),
                            ("unsold", "Unsold"),
                            ("sold", "Sold"),
                            ("split", "Split into parts"),
                            ("closed_out", "Closed out without a sale"),
                            ("returned", "Returned"),
                        ],
                        default="new",
                        max_length=10,
                    ),
                ),
                ("position_count", models.PositiveIntegerField()),
                (
                    "quote",
                    models.CharField(
                        choices=[
                            ("amount", "Amount for the whole portfolio"),
                            ("per_hundred", "Full price per 100 of face value"),
                            ("rate", "Rate in per cent a year"),
                        ],
                        default="amount",
                        max_length=12,
                    ),
                ),
                (
                    "lowest_wins",
                    models.BooleanField(
                        default=False,
                        help_text="The bidders sell bonds to the CCP, or lend to it at a rate.",
                    ),
                ),
                (
                    "volume",
                    models.PositiveBigIntegerField(
                        blank=True,
                        help_text="Face value in 10,000s, of one bond that sells in parts.",
                        null=True,
                    ),
                ),
                (
                    "discount_rate",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        help_text="Of collateral, per cent.",
                        max_digits=7,
                        null=True,
                    ),
                ),
                (
                    "repo_amount",
                    groundwork.models.MoneyField(
                        blank=True, help_text="Of the end leg.", null=True
                    ),
                ),
                ("repo_days", models.PositiveIntegerField(blank=True, null=True)),
                (
                    "settled_value",
                    groundwork.models.MoneyField(
                        help_text="The value at the last mark-to-market that the defaulter settled. The loss is counted from it.",
                        signed=True,
                        verbose_name="Last settled value",
                    ),
                ),
                (
                    "costs",
                    groundwork.models.MoneyField(
                        default=Decimal("0.00"),
                        help_text="They add to the portfolio's loss. A hedging gain is negative.",
                        signed=True,
                        verbose_name="Hedging and other costs",
                    ),
                ),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="portfolios",
                        to="cases.case",
                    ),
                ),
            ],
            options={
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="Position",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("terms", models.JSONField(help_text="As `check_portfolio` prints a position.")),
                (
                    "portfolio",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="positions",
                        to="portfolios.portfolio",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Valuation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("as_of", models.DateField(verbose_name="Valuation date")),
                (
                    "value",
                    groundwork.models.MoneyField(
                        help_text="To whoever holds the portfolio. Negative if it is a liability.",
                        signed=True,
                        verbose_name="Mark-to-market value",
                    ),
                ),
                (
                    "risk",
                    groundwork.models.MoneyField(
                        validators=[
                            django.core.validators.MinValueValidator(
                                Decimal("0.01"), "The risk must be more than zero."
                            )
                        ],
                        verbose_name="Risk exposure",
                    ),
                ),
                ("dv01", models.JSONField(blank=True, default=list)),
                ("curves", models.JSONField(blank=True, default=list)),
                ("loaded_at", models.DateTimeField(db_default=groundwork.clock.ClockTimestamp())),
                (
                    "portfolio",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="valuations",
                        to="portfolios.portfolio",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.AddConstraint(
            model_name="portfolio",
            constraint=models.UniqueConstraint(
                fields=("case", "name"),
                name="one_portfolio_per_name",
                violation_error_message="The case already has a portfolio of this name.",
            ),
        ),
        migrations.AddConstraint(
            model_name="valuation",
            constraint=models.CheckConstraint(
                condition=models.Q(("risk__gt", 0)), name="risk_is_positive"
            ),
        ),
    ]
