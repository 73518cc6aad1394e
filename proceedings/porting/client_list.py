"""The list of clients with the margin ledger (Annex 6), as typed rows and as a file."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from django import forms
from django.http import HttpResponse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from groundwork import figures
from groundwork.forms import model_form, not_negative
from groundwork.pages import download
from groundwork.refusals import Invalid
from members.paperwork.rows import Row, RowsField
from portfolios.files.writing import contract_rows
from proceedings.porting.models import Client
from tables.columns import YUAN, Column, Term
from tables.listing import read_listing
from tables.problems import Findings, Unreadable
from tables.writing import write_table

MOST_CLIENTS = 2_000
AMOUNTS = ("ledger", "requirement_last_call", "requirement_at_default")
DETAILS = ("code", "name", "contact_name", "phone", "mobile", "email")
SOUND, DEFAULTING = "non_defaulting", "defaulting"


def _optional(key: str, name: Term) -> Column:
    return Column(key, "text", name, required=False, blank="")


COLUMNS = [
    Column("code", "text", Term("Client code", "客户代码", ("Code", "Account number", "账号"))),
    Column("name", "text", Term("Full name", "非清算会员全称", ("Name", "Client", "全称", "名称"))),
    Column(
        "status",
        "choice",
        Term("Status", "违约情况", ("状态",)),
        choices={
            SOUND: Term("Non-defaulting", "未违约", ("Not in default",)),
            DEFAULTING: Term("Defaulting", "违约", ("In default",)),
        },
    ),
    _optional("contact_name", Term("Contact name", "联系人", ("Contact",))),
    _optional("phone", Term("Phone", "电话")),
    _optional("mobile", Term("Cell phone", "手机", ("Mobile", "Mobile phone"))),
    Column("email", "text", Term("E-mail", "电子邮箱", ("Email", "邮箱"))),
    Column("ledger", "amount", Term("Margin balance", "保证金余额", ("Ledger", "台账金额")), YUAN),
    Column(
        AMOUNTS[1], "amount", Term("Requirement at last call", "最近成功追加时保证金要求"), YUAN
    ),
    Column(AMOUNTS[2], "amount", Term("Requirement at default", "违约时保证金要求"), YUAN),
]


class ClientFields(model_form(Client, [*DETAILS, *AMOUNTS])):  # type: ignore[misc]
    status = forms.ChoiceField(
        label=gettext_lazy("Status"),
        choices=[
            ("", ""),
            (SOUND, gettext_lazy("Non-defaulting")),
            (DEFAULTING, gettext_lazy("Defaulting")),
        ],
    )


ClientFields.base_fields = {column.key: ClientFields.base_fields[column.key] for column in COLUMNS}
ClientFields.base_fields["code"].validators += Client._meta.get_field("code").validators
for _name in AMOUNTS:
    ClientFields.base_fields[_name].validators.append(not_negative)


def read_clients(data: bytes) -> dict[int, Row]:
    """By row number. Raises Unreadable."""
    findings = Findings()
    _table, records = read_listing(data, COLUMNS, findings, max_rows=MOST_CLIENTS)
    findings.raise_errors()
    if not records:
        raise Unreadable.because(gettext_noop("There are no clients below the header."))
    return {record.row.number: dict(record.values) for record in records}


def list_field(**options: Any) -> RowsField:
    return RowsField(
        label=gettext_lazy("List of clients"),
        help_text=gettext_lazy("CSV or Excel, with a row for each client."),
        row_form=ClientFields,
        read=read_clients,
        template="porting-template",
        most=MOST_CLIENTS,
        **options,
    )


def require_each_once(rows: Sequence[Row]) -> None:
    if not rows:
        raise Invalid("no_clients", _("List every client, in a file or by hand (Art. 11)."))
    counts = Counter(row["code"].lower() for row in rows)
    if twice := sorted({row["code"] for row in rows if counts[row["code"].lower()] > 1}):
        message = _("These clients are listed more than once: %(codes)s.")
        raise Invalid("client_twice", message % {"codes": figures.listing(twice[:20])})


def as_client(row: Row) -> Client:
    values = {name: row[name] for name in (*DETAILS, *AMOUNTS)}
    return Client(**values, defaulting=row["status"] == DEFAULTING)


def template_file(extension: str) -> HttpResponse:
    language = figures.language()
    sheets = {Term("Clients", "客户").in_language(language): contract_rows(COLUMNS, [], language)}
    return download(write_table(sheets, format=extension), f"clients-template.{extension}")
