from datetime import date

from bidding.settlement.models import CalendarCorrection
from groundwork.calendar import is_business_day
from tests.doors import both_doors, submit

SATURDAY = date(2099, 3, 7)


@both_doors
def test_staff_correct_a_day_and_put_it_back(scenario, door):
    def correct(works, day=SATURDAY):
        data = {"date": day.isoformat(), "is_business_day": works, "reason": "Official notice"}
        return submit(scenario, door, scenario.staff, "/calendar/correct/", "/calendar/", data)

    assert correct(False).startswith("400")
    assert correct(True, date(2024, 3, 9)).startswith("400")
    assert correct(True) is None
    assert is_business_day(SATURDAY)
    assert "2099-03-07" in scenario.pages(scenario.traders["A"]).get("/calendar/?year=2099").text
    assert correct(False) is None
    assert not is_business_day(SATURDAY)
    assert not CalendarCorrection.objects.exists()
