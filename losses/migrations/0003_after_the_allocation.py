import django.db.models.deletion
from django.db import migrations, models

import groundwork.clock
import groundwork.models
from groundwork.triggers import append_only, guard


class Migration(migrations.Migration):
    dependencies = [
        ("cases", "0002_triggers"),
        ("losses", "0002_triggers"),
        ("members", "0002_triggers"),
        ("oversight", "0002_triggers"),
    ]

    operations = [
        migrations.AddField(
            model_name="allocation",
            name="shares",
            field=models.JSONField(
                default=dict, help_text="The risks and totals that members are told."
            ),
        ),
        migrations.AddField(
            model_name="allocationjob",
            name="notes",
            field=models.JSONField(
                help_text="What statements tell and the input lacks. It moves to them.", null=True
            ),
        ),
        migrations.AddField(
            model_name="statement",
            name="figures",
            field=models.JSONField(default=dict, help_text="Its own contributions and gains."),
        ),
        migrations.CreateModel(
            name="CaseRules",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "rulebook",
                    models.CharField(
                        default="shch-auction", max_length=30, verbose_name="Rulebook"
                    ),
                ),
                (
                    "tells_cover",
                    models.BooleanField(
                        default=False,
                        help_text="Under Annex 5-1, each can then work out what is at stake at a price. It also learns the members' number and total contributions. That may move bids, and a short bidder with few rivals may infer their gaps from its statement.",
                        verbose_name="Tell bidders the price from which members pay",
                    ),
                ),
                ("case_inputs", models.JSONField(default=dict)),
                ("member_inputs", models.JSONField(default=dict, help_text="By account number.")),
                (
                    "portfolio_inputs",
                    models.JSONField(default=dict, help_text="By the portfolio's name."),
                ),
                (
                    "case",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="loss_rules",
                        to="cases.case",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Finality",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("made_at", models.DateTimeField(db_default=groundwork.clock.ClockTimestamp())),
                (
                    "allocation",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="finality",
                        to="losses.allocation",
                    ),
                ),
                (
                    "proposal",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="oversight.proposal",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Recovery",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("reference", models.CharField(max_length=100, verbose_name="Payment reference")),
                ("amount", groundwork.models.MoneyField(verbose_name="Amount recovered")),
                (
                    "expenses",
                    groundwork.models.MoneyField(
                        help_text="They are repaid before anybody else.",
                        verbose_name="Borrowed funds and expenses",
                    ),
                ),
                ("input", models.JSONField(help_text="A file for `calculate recoveries`.")),
                ("to_defaulter", groundwork.models.MoneyField()),
                ("kept_by_ccp", groundwork.models.MoneyField()),
                ("recorded_at", models.DateTimeField(db_default=groundwork.clock.ClockTimestamp())),
                (
                    "defaulter",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="members.member",
                    ),
                ),
                (
                    "proposal",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="oversight.proposal",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Repayment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("tier", models.CharField(max_length=30)),
                ("payer", models.CharField(max_length=50)),
                ("amount", groundwork.models.MoneyField()),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="repayments",
                        to="cases.case",
                    ),
                ),
                (
                    "recovery",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="repayments",
                        to="losses.recovery",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="ServiceRules",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "rulebook",
                    models.CharField(
                        default="shch-auction", max_length=30, verbose_name="Rulebook"
                    ),
                ),
                (
                    "tells_cover",
                    models.BooleanField(
                        default=False,
                        help_text="Under Annex 5-1, each can then work out what is at stake at a price. It also learns the members' number and total contributions. That may move bids, and a short bidder with few rivals may infer their gaps from its statement.",
                        verbose_name="Tell bidders the price from which members pay",
                    ),
                ),
                (
                    "service",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="loss_rules",
                        to="members.clearingservice",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Call",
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
                            ("supplementary", "Supplementary contribution"),
                            ("replenishment", "Replenishment of the default fund"),
                        ],
                        max_length=15,
                        verbose_name="Call",
                    ),
                ),
                ("amount", groundwork.models.MoneyField(signed=True)),
                ("due_at", models.DateTimeField()),
                (
                    "allocation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="calls",
                        to="losses.allocation",
                    ),
                ),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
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
                "ordering": ["id"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("allocation", "member", "kind"), name="one_call"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Payment",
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
                            ("supplementary", "Supplementary contribution"),
                            ("replenishment", "Replenishment of the default fund"),
                        ],
                        max_length=15,
                        verbose_name="Call",
                    ),
                ),
                (
                    "amount",
                    groundwork.models.MoneyField(
                        help_text="Negative for a refund, or to reverse a mistake.",
                        signed=True,
                        verbose_name="Amount",
                    ),
                ),
                ("paid_on", models.DateField(verbose_name="Date of payment")),
                ("reference", models.CharField(max_length=100, verbose_name="Payment reference")),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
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
                "ordering": ["id"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("case", "member", "kind", "reference"),
                        name="one_payment_per_reference",
                    )
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="recovery",
            constraint=models.UniqueConstraint(
                fields=("defaulter", "reference"), name="one_recovery_per_reference"
            ),
        ),
        *(
            append_only(f"losses_{table}")
            for table in ("finality", "call", "payment", "recovery", "repayment")
        ),
        guard(
            "losses_finality",
            "is_earned",
            on="INSERT",
            refuse={
                "a provisional allocation cannot be final": """
                    (SELECT estimated FROM losses_allocation WHERE id = NEW.allocation_id) <> '[]'""",
                "two staff make an allocation final": """
                    NOT EXISTS (
                        SELECT FROM oversight_proposal
                        WHERE id = NEW.proposal_id AND state = 'approved'
                        AND code = 'allocation.make_final'
                        AND (data ->> 'allocation')::bigint = NEW.allocation_id
                    )""",
            },
        ),
    ]
