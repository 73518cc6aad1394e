"""The demo's cases, played through the ordinary services."""

from datetime import timedelta
from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from auction_platform.demo import bidders, cast
from auction_platform.demo.books import swap_file
from auction_platform.demo.cast import MILLION, PLAYER, SIMULATED, Institution, approve, person
from auction_platform.demo.shortcuts import close_now, require_demo
from bidding import announcing, deciding, unsealing
from bidding.models import Advice, Lot, Round
from cases import services as cases
from cases.confidentiality import give_undertaking
from cases.models import Case
from members.models import Member
from portfolios.models import Portfolio
from portfolios.services import load_portfolio


def _millions(figure: str) -> Decimal:
    return (Decimal(figure) * MILLION).quantize(MILLION)


def _open_case(defaulter: Institution, **millions: str) -> Case:
    staff = person("staff1")
    case = cast.open_case(cast.service(), cast.admit(defaulter))
    ccp = {"disclosed_reserve": "50", "first_tranche": "5", "remaining_reserve": "45"}
    amounts = {name: _millions(figure) for name, figure in (ccp | millions).items()}
    return cases.record_resources(actor=staff, case=case, **amounts)


def _load(case: Case, name: str, account: str, value: str, risk: str, settled: str) -> Portfolio:
    seed = case.pk * 10 + case.portfolios.count()
    return load_portfolio(
        actor=person("staff1"),
        case=case,
        name=name,
        account=account,
        file=swap_file(seed=seed, swaps=8, value=_millions(value), risk=_millions(risk)),
        settled_value=_millions(settled),
        costs=_millions("0.6"),
    ).portfolio


def _announce(case: Case, *portfolios: Portfolio) -> Round:
    ids = [portfolio.pk for portfolio in portfolios]
    round, proposal = announcing.propose_round(actor=person("staff1"), case=case, portfolios=ids)
    approve(proposal)
    return Round.objects.get(pk=round.pk)


def _play(round: Round, prices: dict[Portfolio, list[str]]) -> list[Lot]:
    for portfolio, millions in prices.items():
        lot = round.lots.get(portfolio=portfolio)
        for institution, price in zip((PLAYER, *SIMULATED), millions, strict=False):
            bidders.bid(institution, lot, _millions(price))
    close_now(round, person("staff1"))
    approve(unsealing.propose_unsealing(actor=person("staff1"), round=round))
    return [round.lots.get(portfolio=portfolio) for portfolio in prices]


def _sell(lot: Lot) -> None:
    deciding.advise(actor=person("dmg1"), lot=lot, recommendation=Advice.Recommendation.ACCEPT)
    best = lot.ranking.get(rank=1).pseudonym
    approve(deciding.propose_sale(actor=person("staff1"), lot=lot, pseudonym=best))


@transaction.atomic
def finished_case() -> None:
    """Two portfolios. One sells at once, and the other in a second round."""
    require_demo()
    defaulter = Institution("SANDCASTLE", "Sandcastle Bank", "沙堡银行", 3)
    case = _open_case(defaulter, house_margin="14", client_margin="4", house_unpaid="1.5")
    house = _load(case, "House-1", "house", value="-96.4", risk="6.3", settled="-71")
    client = _load(case, "Client-1", "client", value="22.75", risk="2.1", settled="31")
    give_undertaking(actor=person("dmg1"), case=case)
    prices = {house: ["-104.2", "-101.3", "-107.9", "-102", "-110.5"], client: ["12", "9.5"]}
    sold, failed = _play(_announce(case, house, client), prices)
    _sell(sold)
    deciding.advise(actor=person("dmg1"), lot=failed, recommendation=Advice.Recommendation.FAIL)
    approve(
        deciding.propose_failure(
            actor=person("staff1"),
            lot=failed,
            next_round_at=timezone.now().replace(second=0, microsecond=0) + timedelta(minutes=2),
            reason="Both bids are far under the value. / 两笔报价均远低于盯市价值。",
        )
    )
    _sell(*_play(_announce(case, client), {client: ["20.9", "19.8", "20.1", "18.6"]}))


@transaction.atomic
def open_default() -> Round:
    """A round that is open now. The first simulated bid is in, and the rest follow."""
    require_demo()
    count = Member.objects.filter(code__startswith="BUBBLE").count()
    suffix = f" {count + 1}" if count else ""
    names = f"Soap Bubble Securities{suffix}", f"肥皂泡证券{suffix}"
    case = _open_case(
        Institution(f"BUBBLE{count + 1}", *names, 2), house_margin="9", house_unpaid="2"
    )
    portfolio = _load(case, "House-1", "house", "-151.16134727", "8.18187164", settled="-118")
    round = _announce(case, portfolio)
    bidders.simulate(round, most=1)
    return round
