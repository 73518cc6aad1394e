from typing import Any

from rest_framework import serializers

from bidding import announcing, planning, running, selectors, unsealing, visibility
from bidding.api.serializers import (
    AuctionTermsSerializer,
    BidderSerializer,
    LotSummarySerializer,
    ResultPartSerializer,
    RoundSerializer,
    SignedSerializer,
)
from bidding.models import PlannedTerms, Round
from bidding.results import result_of
from cases.api import TermsSerializer, terms_of
from cases.confidentiality import give_undertaking
from cases.selectors import case_for
from groundwork.api import Call, Endpoint, operation
from groundwork.roles import BIDDERS, EVERYONE, MEMBERS, OVERSEERS, REVIEWERS, STAFF
from groundwork.serializers import Moment, ReasonInput, RowId, Serializer, optional_reason
from oversight.api import ProposalSerializer
from oversight.models import Proposal
from portfolios.selectors import portfolio_for


class RoundInput(Serializer):
    portfolios = serializers.ListField(child=RowId(), max_length=1000)
    opens_at = Moment(required=False, help_text="On approval, if left out.")
    closes_at = Moment(required=False, help_text="At most one business day on.")
    invited = serializers.ListField(
        child=RowId(),
        max_length=5000,
        required=False,
        help_text="Members that may bid, but need not.",
    )
    reason = optional_reason()


class DraftSerializer(Serializer):
    round = RoundSerializer()
    proposal = ProposalSerializer()


class ExtensionInput(ReasonInput):
    closes_at = Moment()


class RemindedSerializer(Serializer):
    reminded = serializers.IntegerField()


class AuctionTerms(Endpoint):
    @operation("get_auction_terms", REVIEWERS, answer=AuctionTermsSerializer)
    def get(self, request: Call, portfolio_id: int) -> PlannedTerms:
        """Read the terms for a portfolio's next round"""
        return planning.terms_of(portfolio_for(request.user, portfolio_id))

    @operation(
        "set_auction_terms", STAFF, body=AuctionTermsSerializer, answer=AuctionTermsSerializer
    )
    def put(self, request: Call, portfolio_id: int, **values: Any) -> PlannedTerms:
        """Set the terms for a portfolio's next round. A term that is left out is not set"""
        portfolio = portfolio_for(request.user, portfolio_id)
        return planning.plan_terms(actor=request.user, portfolio=portfolio, **values)


class Results(Endpoint):
    @operation("list_results", OVERSEERS, answer=ResultPartSerializer, many=True)
    def get(self, request: Call, case_id: int) -> Any:
        """List what became of each portfolio, and how its loss arises"""
        return result_of(case_for(request.user, case_id)).parts


class CaseRounds(Endpoint):
    @operation("propose_round", STAFF, body=RoundInput, answer=DraftSerializer, status=201)
    def post(self, request: Call, case_id: int, **values: Any) -> dict[str, Any]:
        """Draft a round, and propose to announce it"""
        case = case_for(request.user, case_id)
        round, proposal = announcing.propose_round(actor=request.user, case=case, **values)
        return {"round": round, "proposal": proposal}


class Rounds(Endpoint):
    @operation("list_rounds", EVERYONE, answer=RoundSerializer, many=True)
    def get(self, request: Call) -> Any:
        """List the rounds that are open to you, newest first"""
        return selectors.rounds_for(request.user)


class OneRound(Endpoint):
    @operation("get_round", EVERYONE, answer=RoundSerializer)
    def get(self, request: Call, round_id: int) -> Round:
        """Read a round, and the server's clock"""
        return selectors.round_for(request.user, round_id)


class Lots(Endpoint):
    @operation("list_lots", EVERYONE, answer=LotSummarySerializer, many=True)
    def get(self, request: Call, round_id: int) -> Any:
        """List a round's lots with their outcomes"""
        return visibility.lot_summaries(request.user, selectors.round_for(request.user, round_id))


class Terms(Endpoint):
    @operation("get_terms", MEMBERS, answer=TermsSerializer)
    def get(self, request: Call, round_id: int) -> dict[str, Any]:
        """Read the confidentiality terms"""
        return terms_of(request.user, selectors.round_for(request.user, round_id).case)

    @operation("accept_terms", BIDDERS, answer=TermsSerializer)
    def post(self, request: Call, round_id: int) -> dict[str, Any]:
        """Accept the confidentiality terms for your institution, for the whole case"""
        case = selectors.round_for(request.user, round_id).case
        give_undertaking(actor=request.user, case=case)
        return terms_of(request.user, case)


class Bidders(Endpoint):
    @operation("list_bidders", OVERSEERS, answer=BidderSerializer, many=True)
    def get(self, request: Call, round_id: int) -> Any:
        """List who has bid, and who has yet to"""
        round = selectors.round_for(request.user, round_id)
        return visibility.who_has_bid(request.user, round).bidders


class Reminder(Endpoint):
    @operation("remind", STAFF, answer=RemindedSerializer)
    def post(self, request: Call, round_id: int) -> dict[str, int]:
        """Remind the members that have yet to bid"""
        round = selectors.round_for(request.user, round_id)
        return {"reminded": running.remind(actor=request.user, round=round)}


class Extension(Endpoint):
    @operation(
        "propose_extension", STAFF, body=ExtensionInput, answer=ProposalSerializer, status=201
    )
    def post(self, request: Call, round_id: int, **values: Any) -> Proposal:
        """Propose to extend a window that has not closed"""
        round = selectors.round_for(request.user, round_id)
        return running.propose_extension(actor=request.user, round=round, **values)


class Cancellation(Endpoint):
    @operation(
        "propose_cancellation", STAFF, body=ReasonInput, answer=ProposalSerializer, status=201
    )
    def post(self, request: Call, round_id: int, reason: str) -> Proposal:
        """Propose to cancel a round that is still sealed"""
        round = selectors.round_for(request.user, round_id)
        return running.propose_cancellation(actor=request.user, round=round, reason=reason)


class Unsealing(Endpoint):
    @operation("propose_unsealing", STAFF, answer=ProposalSerializer, status=201)
    def post(self, request: Call, round_id: int) -> Proposal:
        """Propose to unseal a closed round"""
        round = selectors.round_for(request.user, round_id)
        return unsealing.propose_unsealing(actor=request.user, round=round)


class ClosingRecord(Endpoint):
    @operation("get_closing_record", EVERYONE, answer=SignedSerializer)
    def get(self, request: Call, round_id: int) -> dict[str, Any]:
        """Read the signed list of the digests of all bids"""
        return visibility.closing_record(request.user, selectors.round_for(request.user, round_id))
