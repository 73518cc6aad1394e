from django.urls import path

from portfolios import api, pages

PORTFOLIO = "portfolios/<id:portfolio_id>/"

page_routes = [
    path("cases/<id:case_id>/portfolios/new/", pages.load, name="portfolio-load"),
    path("portfolios/template.<table:extension>", pages.template, name="portfolio-template"),
    path(PORTFOLIO, pages.portfolio, name="portfolio"),
    path(PORTFOLIO + "portfolio.<table:extension>", pages.file, name="portfolio-file"),
    path(PORTFOLIO + "revalue/", pages.revalue, name="portfolio-revalue"),
    path(PORTFOLIO + "amend/", pages.amend, name="portfolio-amend"),
    path(PORTFOLIO + "remove/", pages.remove, name="portfolio-remove"),
]

api_routes = [
    path("cases/<id:case_id>/portfolios/", api.Portfolios.as_view()),
    path(PORTFOLIO, api.OnePortfolio.as_view()),
    path(PORTFOLIO + "positions/", api.Positions.as_view()),
    path(PORTFOLIO + "portfolio.<table:extension>", api.File.as_view()),
    path(PORTFOLIO + "valuations/", api.Valuations.as_view()),
]
