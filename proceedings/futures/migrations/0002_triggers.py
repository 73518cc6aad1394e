from django.db import migrations

from groundwork.triggers import append_only, changed_beyond, guard

PUBLISHED = "(SELECT published_at FROM futures_tradingday WHERE id = OLD.day_id) IS NOT NULL"
CONFIRMING = ("state", "giver_confirmed_at", "taker_confirmed_at")


def stands(table: str, message: str, condition: str) -> migrations.RunSQL:
    return guard(table, "stands", on="UPDATE OR DELETE", refuse={message: condition})


class Migration(migrations.Migration):
    dependencies = [("futures", "0001_initial")]

    operations = [
        append_only("futures_callpayment"),
        stands("futures_tradingday", "a published day stands", "OLD.published_at IS NOT NULL"),
        stands(
            "futures_dailystatement",
            "a published statement stands",
            f"{PUBLISHED} AND (TG_OP = 'DELETE' OR {changed_beyond('case_id')})",
        ),
        stands(
            "futures_transfer",
            "a transfer that was made stands",
            "TG_OP = 'DELETE' OR OLD.state = 'confirmed' "
            f"OR OLD.day_id IS NOT NULL AND {changed_beyond(*CONFIRMING)}",
        ),
    ]
