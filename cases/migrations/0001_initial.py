from decimal import Decimal

import django.db.models.deletion
import django.db.models.expressions
from django.conf import settings
from django.db import migrations, models

import groundwork.clock
import groundwork.models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("members", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Case",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("default_date", models.DateField(verbose_name="Date of default")),
                ("opened_at", models.DateTimeField(db_default=groundwork.clock.ClockTimestamp())),
                ("first_announced_at", models.DateTimeField(blank=True, null=True)),
                ("discarded_at", models.DateTimeField(blank=True, null=True)),
                (
                    "house_margin",
                    groundwork.models.MoneyField(
                        default=Decimal("0.00"), verbose_name="House margin"
                    ),
                ),
                (
                    "client_margin",
                    groundwork.models.MoneyField(
                        default=Decimal("0.00"),
                        help_text="Covers client portfolios only (Art. 19(i)).",
                        verbose_name="Client margin",
                    ),
                ),
                (
                    "default_fund",
                    groundwork.models.MoneyField(
                        default=Decimal("0.00"), verbose_name="Defaulter's default fund"
                    ),
                ),
                (
                    "house_unpaid",
                    groundwork.models.MoneyField(
                        default=Decimal("0.00"),
                        help_text="Leave out the market's move since the last settled mark-to-market.",
                        verbose_name="Unpaid on the house account",
                    ),
                ),
                (
                    "house_receivable",
                    groundwork.models.MoneyField(
                        default=Decimal("0.00"), verbose_name="Receivable on the house account"
                    ),
                ),
                (
                    "client_unpaid",
                    groundwork.models.MoneyField(
                        default=Decimal("0.00"), verbose_name="Unpaid on the client account"
                    ),
                ),
                (
                    "client_receivable",
                    groundwork.models.MoneyField(
                        default=Decimal("0.00"), verbose_name="Receivable on the client account"
                    ),
                ),
                (
                    "disclosed_reserve",
                    groundwork.models.MoneyField(
                        default=Decimal("0.00"),
                        help_text="As disclosed to members at the end of the last financial year.",
                        verbose_name="CCP's disclosed risk reserve",
                    ),
                ),
                (
                    "first_tranche",
                    groundwork.models.MoneyField(
                        default=Decimal("0.00"),
                        help_text="At most 10 per cent of the disclosed reserve (Art. 19(iii)).",
                        verbose_name="CCP's first tranche",
                    ),
                ),
                (
                    "remaining_reserve",
                    groundwork.models.MoneyField(
                        default=Decimal("0.00"), verbose_name="CCP's remaining reserve"
                    ),
                ),
                (
                    "house_proceeds",
                    groundwork.models.MoneyField(
                        default=Decimal("0.00"), verbose_name="Proceeds of house collateral"
                    ),
                ),
                (
                    "client_proceeds",
                    groundwork.models.MoneyField(
                        default=Decimal("0.00"), verbose_name="Proceeds of client collateral"
                    ),
                ),
                (
                    "defaulter",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="defaults",
                        to="members.member",
                        verbose_name="Defaulter",
                    ),
                ),
                (
                    "service",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="cases",
                        to="members.clearingservice",
                        verbose_name="Clearing service",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Recusal",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("reason", models.TextField()),
                ("recused_at", models.DateTimeField(db_default=groundwork.clock.ClockTimestamp())),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="recusals",
                        to="cases.case",
                    ),
                ),
                (
                    "person",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Survivor",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("fund", groundwork.models.MoneyField(verbose_name="Default fund contribution")),
                (
                    "supplementary",
                    groundwork.models.MoneyField(
                        help_text="The most that can be called on top of the fund (Art. 19(v)).",
                        verbose_name="Supplementary contribution",
                    ),
                ),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="survivors",
                        to="cases.case",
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
                "ordering": ["member__code"],
            },
        ),
        migrations.CreateModel(
            name="Undertaking",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("employer", models.CharField(blank=True, max_length=200)),
                ("terms", models.TextField(help_text="The words as the giver saw them.")),
                ("given_at", models.DateTimeField(db_default=groundwork.clock.ClockTimestamp())),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="undertakings",
                        to="cases.case",
                    ),
                ),
                (
                    "giver",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "member",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="members.member",
                    ),
                ),
            ],
        ),
        migrations.AddConstraint(
            model_name="case",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    (
                        "disclosed_reserve__gte",
                        django.db.models.expressions.CombinedExpression(
                            models.F("first_tranche"), "*", models.Value(10)
                        ),
                    )
                ),
                name="first_tranche_within_a_tenth",
            ),
        ),
        migrations.AddConstraint(
            model_name="case",
            constraint=models.UniqueConstraint(
                condition=models.Q(("discarded_at", None)),
                fields=("service", "defaulter"),
                name="one_case_per_default",
                violation_error_message="This member already has a case in this service.",
            ),
        ),
        migrations.AddConstraint(
            model_name="recusal",
            constraint=models.UniqueConstraint(fields=("case", "person"), name="one_recusal"),
        ),
        migrations.AddConstraint(
            model_name="survivor",
            constraint=models.UniqueConstraint(fields=("case", "member"), name="one_survivor"),
        ),
        migrations.AddConstraint(
            model_name="undertaking",
            constraint=models.UniqueConstraint(
                fields=("case", "member"), name="one_undertaking_per_member"
            ),
        ),
        migrations.AddConstraint(
            model_name="undertaking",
            constraint=models.UniqueConstraint(
                fields=("case", "giver"), name="one_undertaking_per_person"
            ),
        ),
    ]
