"""A decided case in a bond service: ladders of bids bought part of one bond."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from uuid import uuid4

from django.utils import timezone

from auction_platform.demo import cast
from auction_platform.demo.cast import MILLION, Institution, approve, person
from auction_platform.demo.shortcuts import close_now
from bidding import announcing, deciding, unsealing
from bidding.bids import place_bids
from bidding.models import Advice, Bid, Lot, Method
from bidding.offers import Offer
from bidding.planning import plan_terms
from bidding.prices import Reading
from cases import services as cases
from cases.confidentiality import give_undertaking
from cases.models import Case
from members import roster
from members.models import Authority, ClearingService, Member, Product
from portfolios.files import ValuationFile, sample_portfolio, write_portfolio
from portfolios.services import load_portfolio

DEFAULTER = Institution("DANDELION", "Dandelion Securities", "蒲公英证券", 2)
KITE, RABBIT, WALNUT, _CLOUD = cast.SIMULATED
# Volumes by price. The lot is 50,000.
LADDERS = {
    cast.PLAYER: {"100.10": 6_000, "99.95": 8_000, "99.30": 5_000},
    KITE: {"100.15": 4_000, "99.85": 7_000},
    RABBIT: {"100.00": 9_000, "99.80": 6_000, "99.20": 10_000},
    WALNUT: {"99.25": 5_000},
}
CUTOFF = Decimal("99.80")


def seed() -> None:
    staff = person("staff1")
    service = roster.add_service(
        actor=staff, code="BONDS", name="Bonds", name_zh="债券", product=Product.BOND
    )
    for institution in LADDERS:
        member = Member.objects.get(code=institution.code)
        _join(service, member, institution)
        approve(
            roster.propose_authorities(
                actor=staff,
                member=member,
                authorities=Authority.values,
                reason="It has applied. / 已提交申请。",
            )
        )
    lot = offer_bond(open_case(DEFAULTER), reserve="99.00", tick="0.05", unit=1_000)
    for institution, ladder in LADDERS.items():
        bid_ladder(institution, lot, ladder)
    unseal(lot)
    give_undertaking(actor=person("dmg1"), case=lot.round.case)
    reason = "The bids under 99.80 are far from the value. / 低于 99.80 的报价明显偏离盯市价值。"
    deciding.advise(
        actor=person("dmg1"),
        lot=lot,
        recommendation=Advice.Recommendation.OTHER,
        cutoff=CUTOFF,
        comment=reason,
    )
    again = timezone.now().replace(minute=0, second=0, microsecond=0) + timedelta(days=1)
    approve(
        deciding.propose_awards(
            actor=staff, lot=lot, cutoff=CUTOFF, next_round_at=again, reason=reason
        )
    )


def _join(service: ClearingService, member: Member, institution: Institution) -> None:
    fund = institution.fund_millions * MILLION / 2
    roster.set_contribution(
        actor=person("staff1"), member=member, service=service, fund=fund, supplementary=fund
    )


def open_case(defaulter: Institution) -> Case:
    staff, service = person("staff1"), ClearingService.objects.get(code="BONDS")
    member = roster.add_member(
        actor=staff, code=defaulter.code, name=defaulter.name, name_zh=defaulter.name_zh
    )
    _join(service, member, defaulter)
    case = cast.open_case(service, member)
    millions = {
        "house_margin": 4,
        "disclosed_reserve": 20,
        "first_tranche": 2,
        "remaining_reserve": 18,
    }
    amounts = {name: figure * MILLION for name, figure in millions.items()}
    return cases.record_resources(actor=staff, case=case, **amounts)


def offer_bond(case: Case, **terms: str | int) -> Lot:
    """500 million of face value at 100.25, in a round that is open now."""
    staff, sample = person("staff1"), sample_portfolio("bond")
    valuation = ValuationFile(Decimal("501250000.00"), 5 * MILLION, timezone.localdate())
    content = replace(sample, positions=sample.positions[:1], valuation=valuation)
    bond = load_portfolio(
        actor=staff,
        case=case,
        name="Treasury-01",
        account="house",
        file=write_portfolio(content, language="en", format="csv"),
        settled_value=509 * MILLION,
    ).portfolio
    plan_terms(actor=staff, portfolio=bond, method=Method.AMERICAN, **terms)
    approve(announcing.propose_round(actor=staff, case=case, portfolios=[bond.pk])[1])
    return bond.lots.get()


def bid_ladder(institution: Institution, lot: Lot, ladder: dict[str, int]) -> None:
    trader = cast.trader_of(institution)
    give_undertaking(actor=trader, case=lot.round.case)
    place_bids(
        actor=trader,
        round_id=lot.round_id,
        readings=[Reading(lot, Offer(Decimal(price), n)) for price, n in ladder.items()],
        key=uuid4().hex,
        channel=Bid.Channel.API,
        override=False,
    )


def unseal(lot: Lot) -> None:
    close_now(lot.round, person("staff1"))
    approve(unsealing.propose_unsealing(actor=person("staff1"), round=lot.round))
