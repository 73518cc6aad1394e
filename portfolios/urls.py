from django.urls import path

from portfolios import api, pages
from portfolios.exchange import api as exchange_api
from portfolios.exchange import pages as exchange
from portfolios.plans import api as plans_api
from portfolios.plans import pages as plans
from portfolios.uploads import api as uploads_api
from portfolios.uploads import pages as uploads

CASE = "cases/<id:case_id>/"
PORTFOLIO = "portfolios/<id:portfolio_id>/"
UPLOAD = "uploads/<id:upload_id>/"
PLAN = "plans/<id:plan_id>/"
HEDGE = "hedges/<id:hedge_id>/"
TEMPLATE = "portfolios/templates/<slug:kind>.<table:extension>"
TRANSFERS = HEDGE + "transfers.<table:extension>"
OPTIONS = CASE + "options.<table:extension>"
DECISIONS = CASE + "exercise-decisions.<table:extension>"

page_routes = [
    path(TEMPLATE, pages.template, name="portfolio-template"),
    path(CASE + "portfolios/new/", uploads.start, name="portfolio-load"),
    path(UPLOAD, uploads.upload, name="upload"),
    path(UPLOAD + "discard/", uploads.discard, name="upload-discard"),
    path(PORTFOLIO, pages.portfolio, name="portfolio"),
    path(PORTFOLIO + "portfolio.<table:extension>", pages.file, name="portfolio-file"),
    path(PORTFOLIO + "revalue/", pages.revalue, name="portfolio-revalue"),
    path(PORTFOLIO + "amend/", pages.amend, name="portfolio-amend"),
    path(PORTFOLIO + "remove/", pages.remove, name="portfolio-remove"),
    path(PORTFOLIO + "split/", plans.propose_split, name="plan-split"),
    path(PORTFOLIO + "hedge/", plans.propose_hedge, name="plan-hedge"),
    path(PLAN, plans.plan, name="plan"),
    path(PLAN + "approve/", plans.approve, name="plan-approve"),
    path(PLAN + "reject/", plans.reject, name="plan-reject"),
    path(PLAN + "hedges/new/", plans.record_hedge, name="hedge-record"),
    path(HEDGE + "remove/", plans.remove_hedge, name="hedge-remove"),
    path(CASE + "trading-centre/", exchange.overview, name="trading-centre"),
    path(CASE + "trader-ids/", exchange.trader_ids, name="trader-ids"),
    path(CASE + "exercise-decisions/", exchange.decisions, name="exercise-decisions"),
    path(OPTIONS, exchange.options_file, name="options-file"),
    path(DECISIONS, exchange.decisions_file, name="exercise-decisions-file"),
    path(TRANSFERS, exchange.hedge_transfers, name="hedge-transfers"),
]

api_routes = [
    path(TEMPLATE, api.Template.as_view()),
    path(CASE + "portfolios/", api.Portfolios.as_view()),
    path(CASE + "collateral-bonds/", api.Collateral.as_view()),
    path(CASE + "uploads/", uploads_api.Uploads.as_view()),
    path(UPLOAD, uploads_api.OneUpload.as_view()),
    path(UPLOAD + "confirmation/", uploads_api.Confirmation.as_view()),
    path(PORTFOLIO, api.OnePortfolio.as_view()),
    path(PORTFOLIO + "positions/", api.Positions.as_view()),
    path(PORTFOLIO + "portfolio.<table:extension>", api.File.as_view()),
    path(PORTFOLIO + "valuations/", api.Valuations.as_view()),
    path(PORTFOLIO + "plans/", plans_api.Plans.as_view()),
    path(PORTFOLIO + "splitting-plans/", plans_api.SplittingPlans.as_view()),
    path(PORTFOLIO + "hedging-plans/", plans_api.HedgingPlans.as_view()),
    path(PLAN, plans_api.OnePlan.as_view()),
    path(PLAN + "approval/", plans_api.Approval.as_view()),
    path(PLAN + "rejection/", plans_api.Rejection.as_view()),
    path(PLAN + "hedges/", plans_api.Hedges.as_view()),
    path(HEDGE, plans_api.OneHedge.as_view()),
    path(CASE + "trader-ids/", exchange_api.TraderIds.as_view()),
    path(CASE + "exercise-decisions/", exchange_api.Decisions.as_view()),
    path(OPTIONS, exchange_api.OptionsFile.as_view()),
    path(DECISIONS, exchange_api.DecisionsFile.as_view()),
    path(TRANSFERS, exchange_api.HedgeTransfers.as_view()),
]
