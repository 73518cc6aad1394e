import django.core.validators
import django.db.models.deletion
import django.db.models.functions.text
from django.conf import settings
from django.db import migrations, models

import groundwork.clock
import groundwork.models
import members.models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="User",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("password", models.CharField(max_length=128, verbose_name="password")),
                (
                    "last_login",
                    models.DateTimeField(blank=True, null=True, verbose_name="last login"),
                ),
                ("name", models.CharField(max_length=200, verbose_name="Name")),
                (
                    "name_zh",
                    models.CharField(blank=True, max_length=200, verbose_name="Name in Chinese"),
                ),
                (
                    "username",
                    models.CharField(max_length=50, unique=True, verbose_name="Operator ID"),
                ),
                ("email", models.EmailField(max_length=254, verbose_name="Email")),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("staff", "CCP staff"),
                            ("dmg", "Default Management Group"),
                            ("auditor", "Auditor"),
                            ("chief_operator", "Chief operator"),
                            ("trader", "Trader"),
                            ("viewer", "Viewer"),
                        ],
                        max_length=20,
                        verbose_name="Role",
                    ),
                ),
                ("employer", models.CharField(blank=True, max_length=200, verbose_name="Employer")),
                (
                    "certificate",
                    models.CharField(blank=True, max_length=100, verbose_name="CFCA certificate"),
                ),
                ("is_active", models.BooleanField(default=True)),
                ("is_demo", models.BooleanField(default=False)),
                ("last_notice_read", models.BigIntegerField(default=0)),
            ],
            options={
                "ordering": ["username"],
            },
        ),
        migrations.CreateModel(
            name="ClearingService",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="Name")),
                (
                    "name_zh",
                    models.CharField(blank=True, max_length=200, verbose_name="Name in Chinese"),
                ),
                (
                    "code",
                    models.CharField(
                        max_length=20,
                        unique=True,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[A-Za-z0-9][A-Za-z0-9_-]*\\Z",
                                "Use letters, digits, hyphens and underscores only.",
                            )
                        ],
                        verbose_name="Code",
                    ),
                ),
                (
                    "product",
                    models.CharField(
                        choices=[
                            ("irs", "Interest rate swaps"),
                            ("fx", "Foreign exchange"),
                            ("bond", "Bonds"),
                        ],
                        default="irs",
                        max_length=20,
                        verbose_name="Product",
                    ),
                ),
            ],
            options={
                "verbose_name": "clearing service",
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="ApiToken",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "label",
                    models.CharField(
                        help_text="Name the system that will use it.",
                        max_length=100,
                        verbose_name="Label",
                    ),
                ),
                ("digest", models.CharField(max_length=64, unique=True)),
                ("created_at", models.DateTimeField(db_default=groundwork.clock.ClockTimestamp())),
                ("revoked_at", models.DateTimeField(blank=True, null=True)),
                (
                    "owner",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="tokens",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Member",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="Name")),
                (
                    "name_zh",
                    models.CharField(blank=True, max_length=200, verbose_name="Name in Chinese"),
                ),
                (
                    "code",
                    models.CharField(
                        help_text="It stands in receipts and allocations, and cannot be changed later.",
                        max_length=32,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[A-Za-z0-9][A-Za-z0-9_-]*\\Z",
                                "Use letters, digits, hyphens and underscores only.",
                            ),
                            members.models.not_a_reserved_payer,
                        ],
                        verbose_name="Account number",
                    ),
                ),
                (
                    "authorities",
                    models.JSONField(
                        blank=True,
                        default=members.models.usual_authorities,
                        verbose_name="Post authorities",
                    ),
                ),
                (
                    "trader_limit",
                    groundwork.models.MoneyField(
                        blank=True,
                        help_text="The most that a trader may commit on one lot, whichever side pays.",
                        null=True,
                        verbose_name="Limit on a trader's bids",
                    ),
                ),
                (
                    "confirms_bids",
                    models.BooleanField(
                        default=False, verbose_name="A second person confirms each bid"
                    ),
                ),
            ],
            options={
                "ordering": ["code"],
                "constraints": [
                    models.UniqueConstraint(
                        django.db.models.functions.text.Lower("code"),
                        name="member_code_is_unique",
                        violation_error_message="Another member has this account number.",
                    )
                ],
            },
        ),
        migrations.AddField(
            model_name="user",
            name="member",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="users",
                to="members.member",
            ),
        ),
        migrations.CreateModel(
            name="Notice",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(max_length=60)),
                ("data", models.JSONField(blank=True, default=dict)),
                ("link", models.CharField(max_length=200)),
                ("sent_at", models.DateTimeField(db_default=groundwork.clock.ClockTimestamp())),
                (
                    "member",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="notices",
                        to="members.member",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Contribution",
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
                    "service",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="contributions",
                        to="members.clearingservice",
                        verbose_name="Clearing service",
                    ),
                ),
                (
                    "member",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="contributions",
                        to="members.member",
                    ),
                ),
            ],
            options={
                "ordering": ["service__code", "member__code"],
                "constraints": [
                    models.UniqueConstraint(fields=("member", "service"), name="one_contribution")
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="user",
            constraint=models.UniqueConstraint(
                django.db.models.functions.text.Lower("username"),
                name="one_account_per_id",
                violation_error_message="This operator ID is taken.",
            ),
        ),
        migrations.AddConstraint(
            model_name="user",
            constraint=models.UniqueConstraint(
                django.db.models.functions.text.Lower("email"),
                name="one_account_per_address",
                violation_error_message="This email address already has an account.",
            ),
        ),
        migrations.AddConstraint(
            model_name="user",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(
                        ("member__isnull", False),
                        ("role__in", ["chief_operator", "trader", "viewer"]),
                    ),
                    models.Q(("member__isnull", True), ("role__in", ["auditor", "dmg", "staff"])),
                    _connector="OR",
                ),
                name="only_members_people_act_for_a_member",
            ),
        ),
        migrations.AddConstraint(
            model_name="user",
            constraint=models.CheckConstraint(
                condition=models.Q(("employer", ""), ("role", "dmg"), _negated=True),
                name="dmg_names_its_employer",
                violation_error_message="A member of the DMG has to name an employer.",
            ),
        ),
    ]
