from django.urls import path

from bidding.api import bids as bids_api
from bidding.api import lots as lots_api
from bidding.api import rounds as rounds_api
from bidding.pages import bids, lots, rounds

ROUND = "rounds/<id:round_id>/"
LOT = "lots/<id:lot_id>/"
BID = "bids/<uuid:reference>/"
DRAFT = "drafts/<uuid:reference>/"
TERMS = "portfolios/<id:portfolio_id>/auction-terms/"

page_routes = [
    path(ROUND + "bids/confirm/", bids.confirm, name="bid-confirm"),
    path("cases/<id:case_id>/rounds/new/", rounds.announce, name="round-announce"),
    path(TERMS, rounds.plan_terms, name="auction-terms"),
    path(ROUND, rounds.round, name="round"),
    path(ROUND + "terms/", rounds.terms, name="round-terms"),
    path(ROUND + "remind/", rounds.remind, name="round-remind"),
    path(ROUND + "extend/", rounds.extend, name="round-extend"),
    path(ROUND + "cancel/", rounds.cancel, name="round-cancel"),
    path(ROUND + "unseal/", rounds.unseal, name="round-unseal"),
    path(ROUND + "closing-record.json", rounds.closing_record, name="closing-record"),
    path(LOT, lots.lot, name="lot"),
    path(LOT + "portfolio.<table:extension>", lots.file, name="lot-file"),
    path(LOT + "history/", lots.history, name="lot-history"),
    path(LOT + "advise/", lots.advise, name="lot-advise"),
    path(LOT + "sell/", lots.sell, name="lot-sell"),
    path(LOT + "award/", lots.award, name="lot-award"),
    path(LOT + "fail/", lots.fail, name="lot-fail"),
    path(LOT + "bid/", bids.review, name="bid-review"),
    path(ROUND + "bids/upload/", bids.upload, name="bid-upload"),
    path(ROUND + "bids/template.<table:extension>", bids.template, name="bid-template"),
    path(DRAFT, bids.draft, name="draft"),
    path(DRAFT + "confirm/", bids.confirm_draft, name="draft-confirm"),
    path(DRAFT + "discard/", bids.discard_draft, name="draft-discard"),
    path(BID + "withdraw/", bids.withdraw_one, name="bid-withdraw-one"),
    path(LOT + "withdraw/", bids.withdraw, name="bid-withdraw"),
    path(BID, bids.receipt, name="receipt"),
    path(BID + "receipt.json", bids.receipt_file, name="receipt-file"),
]

api_routes = [
    path("cases/<id:case_id>/rounds/", rounds_api.CaseRounds.as_view()),
    path("rounds/", rounds_api.Rounds.as_view()),
    path(ROUND, rounds_api.OneRound.as_view()),
    path(ROUND + "lots/", rounds_api.Lots.as_view()),
    path(ROUND + "terms/", rounds_api.Terms.as_view()),
    path(ROUND + "bidders/", rounds_api.Bidders.as_view()),
    path(ROUND + "reminder/", rounds_api.Reminder.as_view()),
    path(ROUND + "extension/", rounds_api.Extension.as_view()),
    path(ROUND + "cancellation/", rounds_api.Cancellation.as_view()),
    path(ROUND + "unsealing/", rounds_api.Unsealing.as_view()),
    path(ROUND + "closing-record/", rounds_api.ClosingRecord.as_view()),
    path(LOT, lots_api.OneLot.as_view()),
    path(LOT + "positions/", lots_api.Positions.as_view()),
    path(LOT + "portfolio.<table:extension>", lots_api.File.as_view()),
    path(LOT + "stake/", lots_api.OwnStake.as_view()),
    path(LOT + "ranking/", lots_api.Ranking.as_view()),
    path(LOT + "advice/", lots_api.LotAdvice.as_view()),
    path(LOT + "sale/", lots_api.Sale.as_view()),
    path(LOT + "awards/", lots_api.Awards.as_view()),
    path(LOT + "failure/", lots_api.Failure.as_view()),
    path(LOT + "bids/", bids_api.Bids.as_view()),
    path(LOT + "bid-preview/", bids_api.Preview.as_view()),
    path(LOT + "withdrawal/", bids_api.Withdrawal.as_view()),
    path(BID, bids_api.OneBid.as_view()),
    path(ROUND + "bids/", bids_api.Batch.as_view()),
    path(ROUND + "bid-preview/", bids_api.BatchPreview.as_view()),
    path(ROUND + "bid-file-preview/", bids_api.FilePreview.as_view()),
    path("drafts/", bids_api.Drafts.as_view()),
    path(DRAFT, bids_api.OneDraft.as_view()),
    path(DRAFT + "confirmation/", bids_api.Confirmation.as_view()),
    path(TERMS, rounds_api.AuctionTerms.as_view()),
    path("cases/<id:case_id>/results/", rounds_api.Results.as_view()),
    path("keys/", bids_api.Keys.as_view(), name="keys"),
]
