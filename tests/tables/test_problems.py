import pickle

import pytest

from tables.limits import MAX_PROBLEMS
from tables.problems import Findings, Problem, Unreadable, excerpt


def test_both_the_place_and_the_sentence_are_translated():
    catalogue = {
        "Row %(row)s, column “%(column)s”: %(problem)s": "%(problem)s [%(column)s/%(row)s]",
        "Bad %(value)s.": "%(value)s is bad.",
    }
    problem = Problem("Bad %(value)s.", {"value": "5%s"}, row=3, column="Rate (%)")
    assert problem.render() == "Row 3, column “Rate (%)”: Bad 5%s."
    assert problem.render(catalogue.__getitem__) == "5%s is bad. [Rate (%)/3]"


def test_a_refusal_can_cross_to_another_process():
    refusal = Unreadable([Problem("One.", row=1), Problem("Two.", sheet="S")])
    assert str(pickle.loads(pickle.dumps(refusal))) == "Row 1: One. Sheet “S”: Two."


def test_quoted_input_is_short_and_storable():
    assert excerpt("a\0b\ud800") == "a\ufffdb\ufffd"
    assert excerpt("x" * 500) == "x" * 60 + "…"


def test_errors_and_warnings_are_capped():
    findings = Findings()
    for _ in range(MAX_PROBLEMS):
        findings.error(Problem("Bad."))
        findings.warn(Problem("Odd."))
        findings.warn(Problem("Odd."))
    assert len(findings.warnings) == MAX_PROBLEMS + 1
    with pytest.raises(Unreadable, match=f"stopped after {MAX_PROBLEMS} errors"):
        findings.error(Problem("Bad."))
