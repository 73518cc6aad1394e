"""Migration operations that make the database itself keep a rule.

These are plain triggers with no switch. A library that lets a session opt out of its triggers
would let anyone with the application's database role rewrite history.
"""

from textwrap import dedent

from django.db import migrations


def guard(table: str, name: str, *, on: str, refuse: dict[str, str]) -> migrations.RunSQL:
    """A row trigger that raises each message in `refuse` when its SQL condition holds."""
    function = f"{table}_{name}"
    checks = "".join(
        f"IF {dedent(condition)} THEN RAISE integrity_constraint_violation "
        f"USING MESSAGE = '{message}'; END IF;\n"
        for message, condition in refuse.items()
    )
    return migrations.RunSQL(
        [
            f"CREATE FUNCTION {function}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN\n{checks}"
            "IF TG_OP = 'DELETE' THEN RETURN OLD; END IF; RETURN NEW; END $$",
            f"CREATE TRIGGER {name} BEFORE {on} ON {table} "
            f"FOR EACH {'STATEMENT' if 'TRUNCATE' in on else 'ROW'} EXECUTE FUNCTION {function}()",
        ],
        f"DROP FUNCTION {function}() CASCADE",
    )


def append_only(table: str) -> migrations.RunSQL:
    return guard(
        table,
        "append_only",
        on="UPDATE OR DELETE OR TRUNCATE",
        refuse={f"{table} is append-only": "true"},
    )


def changed_beyond(*columns: str) -> str:
    """The condition that an UPDATE touches any column but these."""
    names = "{" + ",".join(columns) + "}"
    return f"to_jsonb(NEW) - '{names}'::text[] <> to_jsonb(OLD) - '{names}'::text[]"
