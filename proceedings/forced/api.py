from typing import Any

from django.http import HttpResponse
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser

from bidding.api.serializers import Price
from bidding.settlement.api import PROPOSES
from groundwork.api import Call, Endpoint, operation
from groundwork.roles import MEMBERS, OVERSEERS, STAFF
from groundwork.serializers import (
    Day,
    ModelSerializer,
    Moment,
    Money,
    Reason,
    ReasonInput,
    Serializer,
    Table,
)
from oversight.models import Proposal
from proceedings.forced import downloads, files, liquidating, positions, selectors, settling
from proceedings.forced.models import (
    REFERENCE_LENGTH,
    Fill,
    ListedPosition,
    Order,
    Settlement,
    Share,
)
from proceedings.forced.shares import shares_of


def _lots() -> serializers.IntegerField:
    return serializers.IntegerField(min_value=files.LOTS[0], max_value=files.LOTS[-1])


class FillSerializer(ModelSerializer):
    class Meta:
        model = Fill
        fields = ("id", "reference", "date", "lots", "price", "struck_at")


class LiquidationOrderSerializer(ModelSerializer):
    fills = FillSerializer(many=True)

    class Meta:
        model = Order
        fields = ("id", "lots", "limit", "issued_at", "ended_at", "fills")


class ListedSettlementSerializer(ModelSerializer):
    class Meta:
        model = Settlement
        fields = (
            *("id", "kind", "lots", "price", "previous_price", "seed", "charged", "kept"),
            *("done_at", "paid_at", "payment_reference"),
        )


class OwnPositionSerializer(ModelSerializer):
    liquidated_lots = serializers.IntegerField()
    settled_lots = serializers.IntegerField()
    open_lots = serializers.IntegerField()
    loss = Money()
    fills = FillSerializer(many=True)
    settlements = ListedSettlementSerializer(many=True)

    class Meta:
        model = ListedPosition
        fields: tuple[str, ...] = (
            *("id", "case", "contract", "account", "side", "lots", "multiplier", "settled_price"),
            *("liquidated_lots", "settled_lots", "open_lots", "loss", "fills", "settlements"),
        )


class ListedPositionSerializer(OwnPositionSerializer):
    unfilled_lots = serializers.IntegerField()
    orders = LiquidationOrderSerializer(many=True)
    proposed_settlements = ListedSettlementSerializer(many=True, help_text="Approved or not.")

    class Meta(OwnPositionSerializer.Meta):
        fields = (
            *OwnPositionSerializer.Meta.fields,
            *("unfilled_lots", "orders", "proposed_settlements"),
        )


class SettledShareSerializer(ModelSerializer):
    member = serializers.CharField(source="member.code")
    case = serializers.CharField(source="settlement.position.case.reference")
    contract = serializers.CharField(source="settlement.position.contract")
    kind = serializers.ChoiceField(Settlement.Kind.choices, source="settlement.kind")
    price = Price(source="settlement.price")
    previous_price = Price(source="settlement.previous_price")
    seed = serializers.CharField(source="settlement.seed")
    done_at = Moment(source="settlement.done_at", allow_null=True)
    total = Money(help_text="What the participant receives. Negative if it pays.")

    class Meta:
        model = Share
        fields = (
            *("member", "client", "case", "contract", "kind", "price", "previous_price", "seed"),
            *("done_at", "lots", "variation", "difference", "compensation", "total"),
        )


class ListedFileInput(Serializer):
    file = Table()


class LiquidationOrderInput(ReasonInput):
    lots = _lots()
    limit = Price()
    until = Moment()


class FillInput(Serializer):
    reference = serializers.CharField(max_length=REFERENCE_LENGTH)
    date = Day()
    lots = _lots()
    price = Price()


class _SettlementInput(ListedFileInput):
    price = Price()
    previous_price = Price(required=False, help_text="By default, the last settled price.")
    reason = Reason()


class ForcedSettlementInput(_SettlementInput):
    order_cancelled = serializers.BooleanField(default=False)


class CashCompensationInput(_SettlementInput):
    market_price = Price()
    rate = Price(help_text="The performance compensation, in percent of the lots' value.")
    passed_on = Price(help_text="The counterparties' part of it, in percent.")
    due_at = Moment()


class DeliveryDistributionInput(_SettlementInput):
    lots = _lots()
    margin = Money(help_text="The settlement margin of one lot.")
    rate = Price(help_text="The compensation, in percent of the margin.")
    due_at = Moment()


class PaymentReceivedInput(Serializer):
    amount = Money()
    reference = serializers.CharField(max_length=REFERENCE_LENGTH)


POSITIONS: dict[str, Any] = {"answer": ListedPositionSerializer, "many": True}


class Positions(Endpoint):
    parser_classes = [MultiPartParser]

    @operation("list_listed_positions", OVERSEERS, **POSITIONS)
    def get(self, request: Call, case_id: int) -> Any:
        """List the defaulter's listed positions"""
        return selectors.positions().filter(case=selectors.listed_case_for(request.user, case_id))

    @operation("load_listed_positions", STAFF, body=ListedFileInput, **POSITIONS)
    def post(self, request: Call, case_id: int, file: bytes) -> Any:
        """Load the defaulter's listed positions

        The file replaces every position on which no step has been taken.
        """
        case = selectors.listed_case_for(request.user, case_id)
        positions.load_positions(actor=request.user, case=case, file=file)
        return selectors.positions().filter(case=case)


class FillsFile(Endpoint):
    parser_classes = [MultiPartParser]

    @operation("load_fills", STAFF, body=ListedFileInput, answer=FillSerializer, many=True)
    def post(self, request: Call, case_id: int, file: bytes) -> list[Fill]:
        """Load the market's fills, all or none"""
        case = selectors.listed_case_for(request.user, case_id)
        return liquidating.load_fills(actor=request.user, case=case, file=file)


class OnePosition(Endpoint):
    @operation("get_listed_position", OVERSEERS, answer=ListedPositionSerializer)
    def get(self, request: Call, position_id: int) -> ListedPosition:
        """Read a listed position, with its orders, fills and settlements"""
        return selectors.position_for(request.user, position_id)


def _on(request: Call, position_id: int) -> dict[str, Any]:
    return {"actor": request.user, "position": selectors.position_for(request.user, position_id)}


class Orders(Endpoint):
    @operation("propose_liquidation_order", STAFF, body=LiquidationOrderInput, **PROPOSES)
    def post(self, request: Call, position_id: int, **values: Any) -> Proposal:
        """Propose an order of forced liquidation, with its price limit"""
        return liquidating.propose_order(**_on(request, position_id), **values)


class Fills(Endpoint):
    @operation("record_fill", STAFF, body=FillInput, answer=FillSerializer, status=201)
    def post(self, request: Call, position_id: int, **values: Any) -> Fill:
        """Record a fill of the latest order"""
        return liquidating.record_fill(**_on(request, position_id), **values)


class ForcedSettlement(Endpoint):
    parser_classes = [MultiPartParser]

    @operation("propose_forced_settlement", STAFF, body=ForcedSettlementInput, **PROPOSES)
    def post(self, request: Call, position_id: int, **values: Any) -> Proposal:
        """Propose to settle by force what the order left unfilled

        `file` has the participants' trades.
        """
        return settling.propose_forced_settlement(**_on(request, position_id), **values)


class CashCompensation(Endpoint):
    parser_classes = [MultiPartParser]

    @operation("propose_cash_compensation", STAFF, body=CashCompensationInput, **PROPOSES)
    def post(self, request: Call, position_id: int, **values: Any) -> Proposal:
        """Propose cash differential compensation for a failed delivery

        `price` is the delivery price, and `file` has the counterparties' undelivered lots.
        """
        return settling.propose_cash_compensation(**_on(request, position_id), **values)


class DeliveryDistribution(Endpoint):
    parser_classes = [MultiPartParser]

    @operation("propose_delivery_distribution", STAFF, body=DeliveryDistributionInput, **PROPOSES)
    def post(self, request: Call, position_id: int, **values: Any) -> Proposal:
        """Propose to distribute a failed delivery

        `file` has all opposite positions. The seed is drawn on approval.
        """
        return settling.propose_delivery_distribution(**_on(request, position_id), **values)


class StrikingOut(Endpoint):
    @operation("propose_striking_out_fill", STAFF, body=ReasonInput, **PROPOSES)
    def post(self, request: Call, fill_id: int, reason: str) -> Proposal:
        """Propose to strike out a fill that was recorded in error"""
        fill = selectors.fill_for(request.user, fill_id)
        return liquidating.propose_striking_out(actor=request.user, fill=fill, reason=reason)


class Shares(Endpoint):
    @operation("list_settled_shares", OVERSEERS, answer=SettledShareSerializer, many=True)
    def get(self, request: Call, settlement_id: int) -> list[Share]:
        """List whose lots a settlement ends

        Before approval it is a preview, in which a draw may still fall otherwise.
        """
        return shares_of(selectors.settlement_for(request.user, settlement_id))


class Payment(Endpoint):
    @operation(
        "record_compensation",
        STAFF,
        body=PaymentReceivedInput,
        answer=ListedSettlementSerializer,
    )
    def post(self, request: Call, settlement_id: int, **values: Any) -> Settlement:
        """Record that the compensation was paid in full"""
        settlement = selectors.settlement_for(request.user, settlement_id)
        return settling.record_payment(actor=request.user, settlement=settlement, **values)


class InputFile(Endpoint):
    @operation("get_settlement_input", OVERSEERS, file=True)
    def get(self, request: Call, settlement_id: int, calculation: str) -> HttpResponse:
        """Download a settlement's file for one kind of `calculate`"""
        settlement = selectors.settlement_for(request.user, settlement_id)
        return downloads.settlement_input(settlement, calculation)


class Template(Endpoint):
    @operation("get_listed_template", STAFF, file=True)
    def get(self, request: Call, layout: str, extension: str) -> HttpResponse:
        """Download a template: `positions`, `fills`, `trades` or `holdings`"""
        return downloads.template(files.LAYOUTS, layout, extension)


class OwnShares(Endpoint):
    @operation("list_own_settled_lots", MEMBERS, answer=SettledShareSerializer, many=True)
    def get(self, request: Call) -> Any:
        """List your lots, and your clients', that ended against a defaulter's"""
        return selectors.own_shares(request.user)


class OwnPositions(Endpoint):
    @operation("list_own_closed_positions", MEMBERS, answer=OwnPositionSerializer, many=True)
    def get(self, request: Call) -> Any:
        """List your positions that were closed in your own default, or a client's"""
        return selectors.own_positions(request.user)
