from django.urls import path

from bidding.settlement import api, pages

NOTICE = "award-notices/<id:notice_id>/"
PORTFOLIO = "portfolios/<id:portfolio_id>/"
TRANSFERS = "cases/<id:case_id>/award-transfers.<table:extension>"
PUBLICATION = "publications/<id:publication_id>/"

page_routes = [
    path("award-notices/", pages.notices, name="award-notices"),
    path(NOTICE, pages.notice, name="award-notice"),
    path(NOTICE + "payment/", pages.payment, name="award-payment"),
    path(NOTICE + "transfer/", pages.transfer, name="award-transfer"),
    path(NOTICE + "strike-out/", pages.strike_out, name="award-strike-out"),
    path(NOTICE + "deadline/", pages.deadline, name="award-deadline"),
    path(NOTICE + "default/", pages.default, name="award-default"),
    path(NOTICE + "trades.<table:extension>", pages.trades, name="award-trades"),
    path(TRANSFERS, pages.transfers, name="award-transfers"),
    path(PORTFOLIO + "termination-notice/", pages.termination_notice, name="termination-notice"),
    path(PORTFOLIO + "termination/", pages.termination, name="termination"),
    path(PORTFOLIO + "collateral-sale/", pages.collateral_sale, name="collateral-sale"),
    path(PORTFOLIO + "collateral-return/", pages.collateral_return, name="collateral-return"),
    path("publications/", pages.publications, name="publications"),
    path(PUBLICATION, pages.publication, name="publication"),
    path("calendar/", pages.calendar, name="calendar"),
    path("calendar/correct/", pages.correct_calendar, name="calendar-correct"),
]

api_routes = [
    path("award-notices/", api.AwardNotices.as_view()),
    path(NOTICE, api.OneAwardNotice.as_view()),
    path(NOTICE + "payment/", api.Payment.as_view()),
    path(NOTICE + "transfer/", api.Transfer.as_view()),
    path(NOTICE + "striking-out/", api.StrikingOut.as_view()),
    path(NOTICE + "deadline/", api.Deadline.as_view()),
    path(NOTICE + "default/", api.Default.as_view()),
    path(NOTICE + "trades.<table:extension>", api.Trades.as_view()),
    path(TRANSFERS, api.Transfers.as_view()),
    path(PORTFOLIO + "termination-notice/", api.TerminationNotice.as_view()),
    path(PORTFOLIO + "termination/", api.Termination.as_view()),
    path(PORTFOLIO + "collateral-sales/", api.CollateralSales.as_view()),
    path(PORTFOLIO + "collateral-return/", api.CollateralReturn.as_view()),
    path(PORTFOLIO + "close-outs/", api.CloseOuts.as_view()),
    path("publications/", api.Publications.as_view()),
    path(PUBLICATION, api.OnePublication.as_view()),
    path("calendar/", api.Calendar.as_view()),
]
