import django.db.models.deletion
from django.db import migrations, models

import groundwork.clock
import groundwork.models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("bidding", "0002_triggers"),
        ("members", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="CalendarCorrection",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField(unique=True)),
                ("is_business_day", models.BooleanField()),
                ("reason", models.TextField()),
            ],
            options={
                "ordering": ["date"],
            },
        ),
        migrations.CreateModel(
            name="Disposal",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                (
                    "settlement_date",
                    models.DateField(help_text="Of a termination or cash settlement.", null=True),
                ),
                (
                    "price",
                    models.DecimalField(
                        decimal_places=4,
                        help_text="Of a termination or cash settlement.",
                        max_digits=24,
                        null=True,
                    ),
                ),
                (
                    "close_out",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="disposal",
                        to="bidding.closeout",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="AwardNotice",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "volume",
                    models.PositiveBigIntegerField(
                        help_text="In 10,000s of face value. A whole lot is 1."
                    ),
                ),
                (
                    "amount",
                    groundwork.models.MoneyField(
                        help_text="What the winner pays. Negative if the CCP pays.", signed=True
                    ),
                ),
                ("issued_at", models.DateTimeField(db_default=groundwork.clock.ClockTimestamp())),
                ("deadline", models.DateTimeField()),
                (
                    "payment_at",
                    models.DateTimeField(help_text="When staff recorded it.", null=True),
                ),
                ("payment_reference", models.CharField(blank=True, max_length=100)),
                (
                    "transfer_at",
                    models.DateTimeField(help_text="When staff recorded it.", null=True),
                ),
                ("transfer_reference", models.CharField(blank=True, max_length=100)),
                ("defaulted_at", models.DateTimeField(null=True)),
                (
                    "lot",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="award_notices",
                        to="bidding.lot",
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
                "ordering": ["-id"],
                "constraints": [
                    models.UniqueConstraint(fields=("lot", "member"), name="one_notice_per_winner"),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("amount__lte", 0),
                            ("transfer_at", None),
                            ("payment_at__isnull", False),
                            _connector="OR",
                        ),
                        name="no_transfer_before_the_winner_pays",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("amount__gt", 0),
                            ("payment_at", None),
                            ("transfer_at__isnull", False),
                            _connector="OR",
                        ),
                        name="the_ccp_pays_after_the_transfer",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("defaulted_at", None),
                            models.Q(("payment_at", None), ("transfer_at", None)),
                            _connector="OR",
                        ),
                        name="no_default_once_performed",
                    ),
                ],
            },
        ),
    ]
