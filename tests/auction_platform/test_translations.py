import gettext

import pytest
from django.core.management import CommandError, call_command

from auction_platform.translations import MO_FILE, PO_FILE, problems, update


@pytest.fixture
def root(tmp_path, settings):
    settings.BASE_DIR = tmp_path
    write(tmp_path, "shop/__init__.py", "")
    return tmp_path


def write(root, name, text):
    (root / name).parent.mkdir(parents=True, exist_ok=True)
    (root / name).write_text(text, "utf-8")


def translate(root, *translations):
    """Fill the empty entries in order, as a translator would, and compile."""
    update(root)
    header, entries = (root / PO_FILE).read_text("utf-8").split("\n\n", 1)
    for text in translations:
        entries = entries.replace(' ""\n', f' "{text}"\n', 1)
    write(root, PO_FILE, f"{header}\n\n{entries}")
    update(root)


def compiled(root):
    with open(root / MO_FILE, "rb") as file:
        return gettext.GNUTranslations(file)


def files(root):
    return (root / PO_FILE).read_bytes(), (root / MO_FILE).read_bytes()


def test_every_kind_of_call_in_python_is_translated(root):
    source = """
_("a" " b"), gettext_lazy("c"), translation.gettext("d"), gettext_noop("e"), _(variable)
ngettext_lazy("f", "fs", "count"), pgettext_lazy("trade", "g"), npgettext("trade", "h", "hs", 2)
f"{_('i')}"
"""
    write(root, "shop/pages.py", source)
    translate(root, *"一二三四五六七八")
    chinese = compiled(root)
    assert [chinese.gettext(text) for text in ("a b", "c", "d", "e", "i")] == list("一二三四八")
    assert chinese.ngettext("f", "fs", 2) == "五"
    assert chinese.pgettext("trade", "g") == "六"
    assert chinese.npgettext("trade", "h", "hs", 1) == "七"
    assert problems(root) == []


def test_every_kind_of_tag_in_a_template_is_translated(root):
    template = """<p>
        {% translate "A's 10%" %}\u3000it's {{ price|default:_("B") }}
      {% blocktranslate trimmed with name=member.name %}
        C "{{ name }}"
      {% endblocktranslate %}
    {% blocktranslate count n=bids %}D{% plural %}D {{ n }}{% endblocktranslate %}
    {% translate "E" context "trade" %} {# {% translate "unused" %} #} _("not a call")
    """
    write(root, "templates/shop/page.html", template)
    translate(root, "一 10%%", "二", "三 %(name)s", "四 %(n)s", "五")
    chinese = compiled(root)
    assert chinese.gettext("A's 10%%") == "一 10%%"
    assert chinese.gettext("B") == "二"
    assert chinese.gettext('C "%(name)s"') == "三 %(name)s"
    assert chinese.ngettext("D", "D %(n)s", 1) == "四 %(n)s"
    assert chinese.pgettext("trade", "E") == "五"
    assert problems(root) == []


def test_tests_and_migrations_are_left_out(root):
    write(root, "tests/__init__.py", '_("Test")')
    write(root, "shop/migrations/0001_initial.py", '_("Migration")')
    update(root)
    assert problems(root) == []


def test_the_files_have_no_dates_or_line_numbers(root):
    write(root, "shop/pages.py", '_("Bid")\n_("Lot")')
    translate(root, "报价", "标的")
    before = files(root)
    write(root, "shop/pages.py", '\n\n_("Lot")\n_("Bid")\n_("Bid")')
    update(root)
    assert files(root) == before
    assert b"Date" not in b"".join(before)


def test_the_check_names_each_fault_and_changes_nothing(root):
    write(root, "shop/pages.py", '_("Bid"), _("Gone"), _("Lot")')
    translate(root, "报价", "旧")
    write(root, "shop/pages.py", '_("Bid"), _("Lot"), _("New")')
    write(root, PO_FILE, (root / PO_FILE).read_text("utf-8").replace("报价", "出价"))
    before = files(root)
    with pytest.raises(CommandError) as failure:
        call_command("translations", "--check")
    assert str(failure.value).splitlines()[1:-1] == [
        "untranslated: 'Lot' (shop/pages.py)",
        "missing: 'New' (shop/pages.py)",
        "obsolete: 'Gone' (shop/pages.py)",
        f"stale: {MO_FILE}",
    ]
    assert files(root) == before

    translate(root, "标的", "新")
    call_command("translations", "--check")
    assert b"Gone" not in b"".join(files(root))


def test_a_fuzzy_translation_counts_as_none(root):
    write(root, "shop/pages.py", '_("Bid")')
    write(root, PO_FILE, '#, fuzzy\nmsgid "Bid"\nmsgstr "报价"\n')
    assert "untranslated: 'Bid' (shop/pages.py)" in problems(root)
    update(root)
    assert b"fuzzy" not in (root / PO_FILE).read_bytes()
    assert compiled(root).gettext("Bid") == "Bid"


@pytest.mark.parametrize(
    ("english", "chinese", "differ"),
    [
        ("%(a)s pays %(b)s", "%(b)s 收 %(a)s", False),
        ("{a} pays {b}", "{b} 收 {a}", False),
        ("10% short", "少 10%", False),
        ("%(a)s pays", "%(b)s 付", True),
        ("%(a)s pays", "%(a) 付", True),
        ("{a} pays", "付", True),
        ("%s has %d", "%d 属于 %s", True),
        ("%(a)s is 10%%", "%(a)s 为 10%", True),
    ],
)
def test_placeholders_must_match(root, english, chinese, differ):
    write(root, "shop/pages.py", f"_({english!r})")
    translate(root, chinese)
    assert problems(root) == [f"placeholders differ: {english!r} (shop/pages.py)"] * differ


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("shop/pages.py", '_(f"Pay {amount}")'),
        ("shop/pages.py", "def ("),
        ("templates/page.html", "{% blocktranslate %}{% if a %}{% endblocktranslate %}"),
        (str(PO_FILE), "<<<<<<< HEAD\n"),
    ],
)
def test_a_file_that_cannot_be_used_is_named(root, name, text):
    write(root, name, text)
    with pytest.raises(CommandError, match=name.rpartition("/")[2]):
        call_command("translations")
