from django.db import migrations

from groundwork.triggers import append_only

# An allocation is checked when its transaction commits. Lines are positive, so one that is added
# later would take it past its total: that is checked once for each statement, not for each line.
BOOKS_BALANCE = [
    """
    CREATE FUNCTION losses_unexplained(allocation bigint) RETURNS numeric LANGUAGE sql AS $$
        SELECT total_loss - uncovered
            - (SELECT coalesce(sum(amount), 0) FROM losses_line WHERE allocation_id = allocation)
        FROM losses_allocation WHERE id = allocation
    $$""",
    """
    CREATE FUNCTION losses_allocation_balances() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
        IF losses_unexplained(NEW.id) <> 0 THEN
            RAISE integrity_constraint_violation USING MESSAGE = 'the books do not balance';
        END IF;
        RETURN NULL;
    END $$""",
    """
    CREATE CONSTRAINT TRIGGER balances AFTER INSERT ON losses_allocation
    DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION losses_allocation_balances()""",
    """
    CREATE FUNCTION losses_line_fits() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
        IF EXISTS (
            WITH touched AS MATERIALIZED (SELECT DISTINCT allocation_id FROM added)
            SELECT FROM touched WHERE losses_unexplained(allocation_id) < 0
        ) THEN
            RAISE integrity_constraint_violation USING MESSAGE = 'the books do not balance';
        END IF;
        RETURN NULL;
    END $$""",
    """
    CREATE TRIGGER fits AFTER INSERT ON losses_line REFERENCING NEW TABLE AS added
    FOR EACH STATEMENT EXECUTE FUNCTION losses_line_fits()""",
]


class Migration(migrations.Migration):
    dependencies = [("losses", "0001_initial")]

    operations = [
        append_only("losses_allocation"),
        append_only("losses_line"),
        append_only("losses_statement"),
        migrations.RunSQL(
            [*BOOKS_BALANCE],
            "DROP FUNCTION losses_allocation_balances, losses_line_fits, losses_unexplained CASCADE",
        ),
    ]
