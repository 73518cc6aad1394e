from django.db import migrations

from groundwork.triggers import append_only, changed_beyond, guard


def kept(table: str, what: str, *changing: str, once: str = "true") -> migrations.RunSQL:
    rewritten = f"{once} AND (TG_OP = 'DELETE' OR {changed_beyond(*changing)})"
    return guard(table, "stands", on="UPDATE OR DELETE", refuse={f"{what} stands": rewritten})


class Migration(migrations.Migration):
    dependencies = [("forced", "0001_initial")]

    operations = [
        append_only("forced_share"),
        kept("forced_order", "an order", "ended_at"),
        kept("forced_fill", "a fill", "struck_at"),
        kept(
            "forced_settlement",
            "a settlement",
            *("paid_at", "payment_reference"),
            once="OLD.done_at IS NOT NULL",
        ),
    ]
