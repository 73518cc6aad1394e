from typing import Any

from django.http import HttpResponse
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser

from cases.confidentiality import require_undertaking
from cases.models import Account
from cases.selectors import case_for
from groundwork.api import Call, Endpoint, operation
from groundwork.roles import REVIEWERS, STAFF
from groundwork.serializers import Day, ExactJSONParser, ModelSerializer, Money, Serializer, Table
from portfolios import services
from portfolios.disclosure import disclosure_file
from portfolios.models import Portfolio, Position, Valuation
from portfolios.pools import Pools
from portfolios.selectors import collateral_of, portfolio_for
from portfolios.template_files import template_file


class ValuationSerializer(ModelSerializer):
    class Meta:
        model = Valuation
        fields = ("as_of", "value", "risk", "dv01", "curves", "summary")


class PortfolioSerializer(ModelSerializer):
    valuation = ValuationSerializer()

    class Meta:
        model = Portfolio
        fields = (
            *("id", "case", "name", "account", "product", "status", "position_count"),
            *("settled_value", "costs", "valuation", "parent", "quote", "lowest_wins"),
            *("volume", "discount_rate", "repo_amount", "repo_days", "client"),
        )


class PoolSerializer(Serializer):
    portfolio = PortfolioSerializer()
    share = serializers.DecimalField(max_digits=9, decimal_places=8)
    pool = Money(allow_null=True)


class PositionSerializer(ModelSerializer):
    class Meta:
        model = Position
        fields = ("terms",)


class LoadedSerializer(Serializer):
    portfolio = PortfolioSerializer(help_text="The first of `portfolios`.")
    portfolios = PortfolioSerializer(many=True, help_text="Collateral makes one for each bond.")
    warnings = serializers.ListField(child=serializers.CharField())


class FileInput(Serializer):
    file = Table()


class TypedFigures(Serializer):
    as_of = Day(required=False)
    value = Money(required=False)
    risk = Money(required=False)


class ValuationInput(TypedFigures):
    file = Table(required=False)


class PortfolioDetails(TypedFigures):
    name = serializers.CharField()
    account = serializers.ChoiceField(Account.choices)
    settled_value = Money(required=False, help_text="The mark-to-market value, if left out.")
    costs = Money(required=False)


class PortfolioInput(PortfolioDetails, FileInput):
    pass


class AmountsInput(ModelSerializer):
    class Meta:
        model = Portfolio
        fields = ("settled_value", "costs")


class Portfolios(Endpoint):
    parser_classes = [MultiPartParser]

    @operation("list_portfolios", REVIEWERS, answer=PoolSerializer, many=True)
    def get(self, request: Call, case_id: int) -> Any:
        """List a case's portfolios with their incentive pools"""
        case = case_for(request.user, case_id)
        require_undertaking(request.user, case.pk)
        return Pools(case).rows

    @operation("load_portfolio", STAFF, body=PortfolioInput, answer=LoadedSerializer, status=201)
    def post(self, request: Call, case_id: int, **values: Any) -> services.Loaded:
        """Load a portfolio from a file, in one step and with no preview"""
        case = case_for(request.user, case_id)
        return services.load_portfolio(actor=request.user, case=case, **values)


class Collateral(Endpoint):
    @operation("list_collateral", REVIEWERS, answer=PortfolioSerializer, many=True)
    def get(self, request: Call, case_id: int) -> Any:
        """List a case's bond collateral, which is in no pool"""
        case = case_for(request.user, case_id)
        require_undertaking(request.user, case.pk)
        return collateral_of(case)


class Template(Endpoint):
    @operation("download_upload_template", STAFF, file=True)
    def get(self, request: Call, kind: str, extension: str) -> HttpResponse:
        """Download the template of an upload

        `kind` is a product, or `valuation`, `irs-hedges`, `fx-hedges` or `trader-ids`.
        """
        return template_file(kind, extension)


class OnePortfolio(Endpoint):
    @operation("get_portfolio", REVIEWERS, answer=PortfolioSerializer)
    def get(self, request: Call, portfolio_id: int) -> Portfolio:
        """Read a portfolio"""
        return portfolio_for(request.user, portfolio_id)

    @operation("amend_portfolio", STAFF, body=AmountsInput, answer=PortfolioSerializer)
    def patch(self, request: Call, portfolio_id: int, **amounts: Any) -> Portfolio:
        """Change a portfolio's last settled value or its costs"""
        portfolio = portfolio_for(request.user, portfolio_id)
        return services.amend_portfolio(actor=request.user, portfolio=portfolio, **amounts)

    @operation("remove_portfolio", STAFF)
    def delete(self, request: Call, portfolio_id: int) -> None:
        """Remove a portfolio that has not been offered"""
        portfolio = portfolio_for(request.user, portfolio_id)
        services.remove_portfolio(actor=request.user, portfolio=portfolio)


class Positions(Endpoint):
    @operation("list_positions", REVIEWERS, answer=PositionSerializer, many=True)
    def get(self, request: Call, portfolio_id: int) -> Any:
        """List a portfolio's positions"""
        return portfolio_for(request.user, portfolio_id).positions.all()


class File(Endpoint):
    @operation("download_portfolio", REVIEWERS, file=True)
    def get(self, request: Call, portfolio_id: int, extension: str) -> HttpResponse:
        """Download a portfolio as `csv` or `xlsx`"""
        return disclosure_file(portfolio_for(request.user, portfolio_id).valuation, extension)


class Valuations(Endpoint):
    parser_classes = [ExactJSONParser, MultiPartParser]

    @operation("list_valuations", REVIEWERS, answer=ValuationSerializer, many=True)
    def get(self, request: Call, portfolio_id: int) -> Any:
        """List a portfolio's valuations, the latest first"""
        return portfolio_for(request.user, portfolio_id).valuations.all()

    @operation("revalue_portfolio", STAFF, body=ValuationInput, answer=LoadedSerializer, status=201)
    def post(self, request: Call, portfolio_id: int, **values: Any) -> services.Loaded:
        """Give a portfolio a newer valuation"""
        portfolio = portfolio_for(request.user, portfolio_id)
        return services.revalue(actor=request.user, portfolio=portfolio, **values)
