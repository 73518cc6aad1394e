from auction_platform.agenda import agendas
from bidding import deciding
from cases.confidentiality import give_undertaking
from cases.selectors import cases_for
from cases.services import open_case


def tasks(user):
    """Each case's tasks by their first word, newest case first."""
    found = agendas(user, list(cases_for(user)))
    return [[task.text.split()[0] for task in listed] for case, listed in found.items() if case]


def test_each_case_has_its_own_next_steps(scenario):
    s = scenario
    s.bid("A", -100)
    open_case(
        actor=s.staff, service=s.service, defaulter=s.members["D"], default_date=s.case.default_date
    )
    give_undertaking(actor=s.dmg, case=s.case)
    assert tasks(s.staff) == [["Record", "Load"], ["Watch"]]
    s.unseal()
    assert (tasks(s.staff)[1], tasks(s.dmg)) == (["Decide"], [["Accept"], ["Advise"]])
    deciding.advise(actor=s.dmg, lot=s.lot, recommendation="accept")
    assert tasks(s.dmg) == [["Accept"], []]
    assert tasks(s.auditor) == [[], []]
