from importlib import import_module
from importlib.util import find_spec

from django.conf import settings
from django.urls import include, path
from django.views.decorators.cache import cache_page
from django.views.decorators.http import require_POST
from django.views.decorators.vary import vary_on_headers
from django.views.generic import TemplateView
from django.views.i18n import set_language
from drf_spectacular.views import SpectacularAPIView

from auction_platform import errors, health, metrics, pages

APPS = [import_module(f"{app}.urls") for app in settings.OWN_APPS if find_spec(f"{app}.urls")]
# Routes are tried in order, and a bid should not wait for hundreds of others to fail.
APPS.sort(key=lambda app: app.__name__ != "bidding.urls")

# Drawing up the document takes seconds, and anyone may ask for it.
schema = cache_page(3600)(
    vary_on_headers("Accept", "Accept-Language")(
        SpectacularAPIView.as_view(authentication_classes=[])
    )
)

api_routes = [
    path("", TemplateView.as_view(template_name="api.html"), name="api"),
    path("schema/", schema, name="schema"),
    *(route for app in APPS for route in app.api_routes),
]

urlpatterns = [
    path("", pages.home, name="home"),
    path("cases/<id:case_id>/", pages.case, name="case"),
    path("language/", require_POST(set_language), name="language"),
    path("healthz", health.everything, name="health"),
    path("healthz/database", health.database, name="health-database"),
    path("metrics", metrics.scrape, name="metrics"),
    path("api/v1/", include(api_routes)),
    *(route for app in APPS for route in app.page_routes),
]
if settings.DEMO_MODE:
    urlpatterns.append(path("demo/", include("auction_platform.demo.urls")))

handler400 = errors.bad_request
handler404 = errors.not_found
handler500 = errors.server_error
