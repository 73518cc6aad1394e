"""Whatever is uploaded, the readers give a storable result or a message, and nothing else."""

import csv
import io
import json

from hypothesis import given
from hypothesis import strategies as st

from portfolios.files import read_portfolio, read_valuation, sample_portfolio, write_portfolio
from tables.problems import Unreadable
from tables.writing import write_csv
from tests.fuzzing import PLACES, damage, fuzz
from tests.portfolios.files.annex_example import CHINESE, CONTRACTS, VALUATION
from tests.portfolios.files.test_bonds import BOND_FORM, CHINESE_REPOS, COLLATERAL, REPO_FORM

TEXTS = [
    CONTRACTS + VALUATION,
    write_portfolio(sample_portfolio("fx"), language="en", format="csv").decode(),
    *(BOND_FORM, REPO_FORM, CHINESE_REPOS, COLLATERAL),
]
FILES = [list(csv.reader(io.StringIO(text))) for text in TEXTS]
WORDS = sorted({cell for rows in FILES for row in rows for cell in row})
WORKBOOK = write_portfolio(sample_portfolio(), language="en", format="xlsx")
CELLS = st.sampled_from(WORDS) | st.text("0123456789.,-/()%e万 ", max_size=30) | st.text(max_size=8)


def assert_result_or_message(data):
    for read in (read_portfolio, read_valuation):
        try:
            file = read(data)
        except Unreadable as refusal:
            problems, contents = refusal.problems, None
        else:
            problems, contents = file.warnings, vars(file)
        assert problems or contents
        messages = [problem.render() for problem in problems]
        assert b"\\u0000" not in json.dumps(messages, ensure_ascii=False).encode()


@fuzz(100)
@given(st.binary())
def test_any_bytes(data):
    assert_result_or_message(data)


@fuzz(100)
@given(st.lists(st.lists(CELLS, max_size=5), max_size=6))
def test_any_arrangement_of_known_words(rows):
    assert_result_or_message(write_csv(rows))


@fuzz(200)
@given(
    st.sampled_from(FILES),
    st.lists(st.tuples(PLACES, PLACES, CELLS), max_size=4),
    st.lists(PLACES, max_size=2),
)
def test_changed_cells_and_lost_rows(file, changes, losses):
    rows = [[*row, ""] for row in file]
    for down, across, cell in changes:
        row = rows[down % len(rows)]
        row[across % len(row)] = cell
    for down in losses:
        del rows[down % len(rows)]
    assert_result_or_message(write_csv(rows))


@fuzz(100)
@given(
    st.sampled_from(["utf-8", "utf-16", "gb18030"]),
    st.lists(st.tuples(PLACES, st.binary(max_size=2)), max_size=4),
)
def test_damaged_text(encoding, edits):
    assert_result_or_message(damage(CHINESE.encode(encoding), edits))


@fuzz(15)
@given(st.lists(st.tuples(PLACES, st.binary(min_size=1, max_size=1)), min_size=1, max_size=3))
def test_a_damaged_workbook(edits):
    assert_result_or_message(damage(WORKBOOK, edits))
