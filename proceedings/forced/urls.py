from django.urls import path

from proceedings.forced import api, pages

CASE = "cases/<id:case_id>/"
POSITION = "listed-positions/<id:position_id>/"
FILL = "listed-fills/<id:fill_id>/"
SETTLEMENT = "listed-settlements/<id:settlement_id>/"
INPUT = SETTLEMENT + "<slug:calculation>.json"
TEMPLATE = "listed-templates/<slug:layout>.<table:extension>"

page_routes = [
    path(CASE + "listed-positions/", pages.case_positions, name="forced-case"),
    path(CASE + "listed-positions/load/", pages.load_positions, name="listed-positions-load"),
    path(CASE + "listed-fills/load/", pages.load_fills, name="listed-fills-load"),
    path(POSITION, pages.position, name="listed-position"),
    path(POSITION + "order/", pages.order, name="listed-order"),
    path(POSITION + "fill/", pages.fill, name="listed-fill"),
    path(POSITION + "forced-settlement/", pages.forced_settlement, name="forced-settlement"),
    path(POSITION + "cash-compensation/", pages.cash_compensation, name="cash-compensation"),
    path(
        POSITION + "delivery-distribution/",
        pages.delivery_distribution,
        name="delivery-distribution",
    ),
    path(FILL + "strike-out/", pages.strike_out, name="listed-fill-strike-out"),
    path(SETTLEMENT, pages.settlement, name="listed-settlement"),
    path(SETTLEMENT + "payment/", pages.payment, name="listed-payment"),
    path(INPUT, pages.input_file, name="listed-input"),
    path(TEMPLATE, pages.template, name="listed-template"),
    path("closed-lots/", pages.own_lots, name="own-lots"),
]

api_routes = [
    path(CASE + "listed-positions/", api.Positions.as_view()),
    path(CASE + "listed-fills/", api.FillsFile.as_view()),
    path(POSITION, api.OnePosition.as_view()),
    path(POSITION + "orders/", api.Orders.as_view()),
    path(POSITION + "fills/", api.Fills.as_view()),
    path(POSITION + "forced-settlement/", api.ForcedSettlement.as_view()),
    path(POSITION + "cash-compensation/", api.CashCompensation.as_view()),
    path(POSITION + "delivery-distribution/", api.DeliveryDistribution.as_view()),
    path(FILL + "striking-out/", api.StrikingOut.as_view()),
    path(SETTLEMENT + "shares/", api.Shares.as_view()),
    path(SETTLEMENT + "payment/", api.Payment.as_view()),
    path(INPUT, api.InputFile.as_view()),
    path(TEMPLATE, api.Template.as_view()),
    path("closed-lots/", api.OwnShares.as_view()),
    path("closed-positions/", api.OwnPositions.as_view()),
]
