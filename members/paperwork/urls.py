from django.urls import URLPattern, path

from members.paperwork import api, pages

OWN, FOLLOWED = "forms/<id:paper_id>/", "public/form/"
NEW, NEW_PUBLIC = "forms/new/<slug:kind>/", "public/forms/new/<slug:kind>/"

page_routes = [
    path("forms/", pages.papers, name="papers"),
    path(NEW, pages.fill_in, name="paper-new"),
    path(NEW_PUBLIC, pages.fill_in_publicly, name="public-paper-new"),
    path(OWN + "review/", pages.review, name="paper-review"),
    path(OWN + "return/", pages.send_back, name="paper-return"),
]
for step, view, roles, methods in pages.FILERS_PAGES:
    end, name = (f"{step}/", f"paper-{step}") if step else ("", "paper")
    page_routes += [
        path(OWN + end, pages.by_account(view, roles, methods), name=name),
        path(FOLLOWED + end, pages.by_link(view, methods), name=f"followed-{name}"),
    ]


def _filers_routes(new: str, one: str, *, public: bool) -> list[URLPattern]:
    filing, paper, scan = api.filers_endpoints(public=public)
    return [
        path(new, filing.as_view()),
        path(one, paper.as_view()),
        path(one + "scan/", scan.as_view()),
    ]


api_routes = [
    path("form-kinds/", api.FormKinds.as_view()),
    path("forms/", api.Papers.as_view()),
    path(OWN + "review/", api.Review.as_view()),
    path(OWN + "return/", api.Return.as_view()),
    *_filers_routes(NEW, OWN, public=False),
    *_filers_routes(NEW_PUBLIC, FOLLOWED, public=True),
]
