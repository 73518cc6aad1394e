from io import BytesIO

import pytest

from portfolios.files import read_portfolio
from tests.doors import both_doors, submit
from tests.scenario import SWAPS


def with_accounts(*accounts):
    rows = zip(SWAPS.splitlines(), (b"Account", *accounts), strict=True)
    return b"\n".join(b",".join(row) for row in rows)


def load(s, door, content=SWAPS, **changes):
    data = {"name": "New", "account": "house", "value": "-90", "risk": "20", **changes}
    url, file = f"/cases/{s.case.pk}/portfolios/", {"file": BytesIO(content)}
    if door == "api":
        return submit(s, door, s.staff, None, url, data | file)
    return submit(s, door, s.staff, url + "new/", None, file) or submit(
        s, door, s.staff, s.case.uploads.last().get_absolute_url(), None, data
    )


@both_doors
def test_house_and_client_positions_are_never_mixed(scenario, door):
    clients = with_accounts(b"client", b"client")
    assert load(scenario, door, with_accounts(b"house", b"client")).startswith("400")
    assert "belong to this account: Client" in load(scenario, door, clients)
    assert not scenario.case.portfolios.exists()
    assert load(scenario, door, clients, account="client") is None
    portfolio = scenario.case.portfolios.get()
    assert (portfolio.account, portfolio.positions.count()) == ("client", 2)
    assert portfolio.settled_value == -90


@both_doors
def test_a_portfolio_needs_a_risk_a_name_of_its_own_and_sound_rows(scenario, door):
    assert "already has a portfolio" in load(scenario, door, name=scenario.portfolio.name)
    assert "more than zero" in load(scenario, door, risk="0")
    assert load(scenario, door, risk="").startswith("400")
    assert "Maturity Date" in load(scenario, door, SWAPS.replace(b"2046-05-19", b"never"))
    assert scenario.case.portfolios.count() == 1


@both_doors
def test_the_sites_own_template_loads_unless_a_typed_figure_contradicts_it(scenario, door):
    template = scenario.pages(scenario.staff).get("/portfolios/templates/irs.csv").content
    # The page does not ask for what the file gives.
    assert "The file says -151161347.27" in load(scenario, "api", template)
    assert load(scenario, door, template, value="", risk="") is None
    assert len(scenario.case.portfolios.get().valuation.curves) == 4


@both_doors
def test_an_offered_portfolio_stays_and_takes_no_older_valuation(scenario, door):
    s = scenario
    url = s.lot.portfolio.get_absolute_url()
    assert submit(s, door, s.staff, url + "remove/", url, method="delete").startswith("409")
    older = {"value": "-1", "risk": "1", "as_of": "2020-01-01"}
    assert "later valuation" in submit(
        s, door, s.staff, url + "revalue/", url + "valuations/", older
    )


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_a_download_reads_back_whatever_the_client_says_that_it_accepts(scenario, extension):
    url = f"/api/v1/portfolios/{scenario.portfolio.pk}/portfolio.{extension}"
    answer = scenario.api(scenario.staff).get(url, headers={"Accept": "text/csv"})
    assert read_portfolio(answer.content).positions == read_portfolio(SWAPS).positions


def test_pools_share_the_resources_by_risk(scenario):
    scenario.load("P1", risk=30, settled_value=-90)
    scenario.load("P2", risk=10, settled_value=-10)
    # Margin 300, fund 30, tranche 50 and the members' 800, less the 80 that P2 has lost.
    rows = scenario.api(scenario.staff).get(f"/api/v1/cases/{scenario.case.pk}/portfolios/").json()
    assert [row["pool"] for row in rows["results"]] == ["825.00", "275.00"]
    assert "825.00" in scenario.pages(scenario.staff).get(scenario.case.get_absolute_url()).text
