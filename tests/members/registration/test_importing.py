from decimal import Decimal

import pytest
from django.utils import translation

from members import roster
from members.models import Contribution, Member
from members.registration import importing
from tests.refusing import refused

HEADER = "Account number,Name,Clearing service,Fund (RMB),Supplementary (RMB)\n"


def preview(scenario, rows):
    return importing.preview(actor=scenario.staff, file=(HEADER + rows).encode())


def test_a_file_changes_what_its_preview_says_and_only_once(scenario):
    text = "会员名册\n账号,名称,清算业务,清算基金(万元),补充清算基金(万元)\n"
    text += (
        "a,Bank A,irs,0.02,0.01\nB,Bank B Ltd,IRS,0.01,0.01\n007,新银行,IRS,1.5,0\nE,Bank E,,,\n"
    )
    previewed = importing.preview(actor=scenario.staff, file=text.encode("gb18030"))
    assert [" ".join(str(change).split()) for change in previewed.changes] == [
        "Bank A (A) in Swaps: Default fund contribution from 100.00 CNY to 200.00 CNY.",
        "Rename B: Name from Bank B to Bank B Ltd.",
        "Add the member 新银行 (007).",
        "新银行 (007) joins Swaps: fund 15,000.00 CNY, supplementary 0.00 CNY.",
        "Add the member Bank E (E).",
    ]
    assert Member.objects.count() == 5
    importing.apply(actor=scenario.staff, previewed=previewed)
    funds = dict(Contribution.objects.values_list("member__code", "fund"))
    assert funds == {"007": 15000, "A": 200, "B": 100, "C": 100, "D": 100, "X": 30}
    assert Member.objects.get(code="B").name == "Bank B Ltd"
    with refused("already_applied"):
        importing.apply(actor=scenario.staff, previewed=previewed)


@pytest.mark.parametrize(("extension", "language"), [("csv", "en"), ("xlsx", "zh-hans")])
def test_the_template_reads_back_as_no_change(scenario, extension, language):
    roster.add_member(actor=scenario.staff, code="0012", name="Comma, Ltd", name_zh="逗号")
    with translation.override(language):
        previewed = importing.preview(actor=scenario.staff, file=importing.template(extension))
    assert (len(previewed.rows), previewed.changes, previewed.warnings) == (6, [], [])


def test_a_stale_preview_changes_nothing(scenario):
    previewed = preview(scenario, "N,New,,,\nA,Bank A,IRS,5,5\n")
    amounts = {"fund": Decimal(7), "supplementary": Decimal(7)}
    roster.set_contribution(
        actor=scenario.staff, member=scenario.members["A"], service=scenario.service, **amounts
    )
    with refused("changed_meanwhile"):
        importing.apply(actor=scenario.staff, previewed=previewed)


def test_every_fault_is_named_with_its_row(scenario):
    for rows, cause in {
        "A,Bank A,FX,5,5": "Row 2, column “Clearing service”",
        "A,Bank A,IRS,-5,5": "zero or more",
        "A,Bank A,IRS,5,": "zero or more",
        "A,Bank A,IRS,5,5\na,Bank A,irs,6,6": "Row 2 has the same member",
        "N,One,IRS,5,5\nN,Two,,,": "another name",
        "ccp,House,,,": "other payers",
        f"N,{'n' * 201},,,": "at most 200",
        "12,Bank A,,,": "leading zeros",
        "": "no members",
        "N,New,,,\n" * 5000: "at most 5,000",
    }.items():
        with refused("bad_file") as caught:
            preview(scenario, rows)
        assert cause in caught.value.message


def test_a_members_chinese_name_does_not_replace_its_name(scenario):
    roster.amend_member(actor=scenario.staff, member=scenario.members["A"], name_zh="甲银行")
    importing.apply(actor=scenario.staff, previewed=preview(scenario, "A,甲银行,IRS,5,5"))
    member = Member.objects.get(code="A")
    assert (member.name, member.contributions.get().fund) == ("Bank A", 5)
