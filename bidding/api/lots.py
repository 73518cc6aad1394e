from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _
from rest_framework import serializers

from bidding import deciding, selectors, visibility
from bidding.api.serializers import (
    AdviceSerializer,
    LotSerializer,
    Price,
    RankedSerializer,
    StakeSerializer,
)
from bidding.models import Advice, Lot
from bidding.offers import read_price
from cases.models import ZERO
from groundwork.api import Call, Endpoint, operation
from groundwork.refusals import OutOfOrder
from groundwork.roles import DMG, EVERYONE, MEMBERS, REVIEWERS, STAFF
from groundwork.serializers import Moment, Serializer, optional_reason
from oversight.api import ProposalSerializer
from oversight.models import Proposal
from portfolios.api import PositionSerializer
from portfolios.disclosure import disclosure_file
from portfolios.pools import Stake


class AdviceInput(Serializer):
    recommendation = serializers.ChoiceField(Advice.Recommendation.choices)
    cutoff = Price(
        required=False, help_text="With `other` on a lot in parts: the worst price to accept."
    )
    comment = optional_reason()


class SaleInput(Serializer):
    pseudonym = serializers.CharField()
    reason = optional_reason()


class AwardsInput(Serializer):
    cutoff = Price(required=False, help_text="The worst price to accept.")
    next_round_at = Moment(required=False, help_text="For what stays unsold, or else a reason.")
    reason = optional_reason()


class FailureInput(Serializer):
    next_round_at = Moment(required=False, help_text="Without it, a reason is needed.")
    reason = optional_reason()


class OneLot(Endpoint):
    @operation("get_lot", EVERYONE, answer=LotSerializer)
    def get(self, request: Call, lot_id: int) -> Lot:
        """Read a lot with its valuation, DV01 and curves"""
        return selectors.lot_for(request.user, lot_id)


class Positions(Endpoint):
    @operation("list_lot_positions", EVERYONE, answer=PositionSerializer, many=True)
    def get(self, request: Call, lot_id: int) -> Any:
        """List the positions on offer"""
        return selectors.lot_for(request.user, lot_id).valuation.positions


class File(Endpoint):
    @operation("download_lot", EVERYONE, file=True)
    def get(self, request: Call, lot_id: int, extension: str) -> HttpResponse:
        """Download the portfolio on offer as `csv` or `xlsx`"""
        return disclosure_file(selectors.lot_for(request.user, lot_id).valuation, extension)


class OwnStake(Endpoint):
    @operation("get_stake", MEMBERS, answer=StakeSerializer)
    def get(self, request: Call, lot_id: int) -> Stake:
        """Read how much of your contributions stands behind a lot"""
        lot = selectors.lot_for(request.user, lot_id)
        if selectors.OTHER_RULEBOOK.gather(lot.round.case):
            message = _("This case's rulebook does not split contributions by portfolios' risks.")
            raise OutOfOrder("no_pool_by_risk", message)
        return selectors.stake_in(request.user, lot) or Stake(ZERO, ZERO, ZERO)


class Ranking(Endpoint):
    @operation("list_ranking", REVIEWERS, answer=RankedSerializer, many=True)
    def get(self, request: Call, lot_id: int) -> Any:
        """List the unsealed bids, best first"""
        return visibility.ranking(request.user, selectors.lot_for(request.user, lot_id))


class LotAdvice(Endpoint):
    @operation("list_advice", REVIEWERS, answer=AdviceSerializer, many=True)
    def get(self, request: Call, lot_id: int) -> Any:
        """List the DMG's advice on a lot"""
        return selectors.lot_for(request.user, lot_id).advice.select_related("author")

    @operation("advise", DMG, body=AdviceInput, answer=AdviceSerializer, status=201)
    def post(self, request: Call, lot_id: int, cutoff: str = "", **values: str) -> Advice:
        """Record your advice on a lot"""
        lot = selectors.lot_for(request.user, lot_id)
        worst = read_price(lot.portfolio.quote, cutoff, field="cutoff")
        return deciding.advise(actor=request.user, lot=lot, cutoff=worst, **values)


class Sale(Endpoint):
    @operation("propose_sale", STAFF, body=SaleInput, answer=ProposalSerializer, status=201)
    def post(self, request: Call, lot_id: int, **values: str) -> Proposal:
        """Propose to accept a bid"""
        lot = selectors.lot_for(request.user, lot_id)
        return deciding.propose_sale(actor=request.user, lot=lot, **values)


class Awards(Endpoint):
    @operation("propose_awards", STAFF, body=AwardsInput, answer=ProposalSerializer, status=201)
    def post(self, request: Call, lot_id: int, cutoff: str = "", **values: Any) -> Proposal:
        """Propose to award the bids of a lot that sells in parts"""
        lot = selectors.lot_for(request.user, lot_id)
        worst = read_price(lot.portfolio.quote, cutoff, field="cutoff")
        return deciding.propose_awards(actor=request.user, lot=lot, cutoff=worst, **values)


class Failure(Endpoint):
    @operation("propose_failure", STAFF, body=FailureInput, answer=ProposalSerializer, status=201)
    def post(self, request: Call, lot_id: int, **values: Any) -> Proposal:
        """Propose to fail a lot"""
        lot = selectors.lot_for(request.user, lot_id)
        return deciding.propose_failure(actor=request.user, lot=lot, **values)
