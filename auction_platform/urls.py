from django.urls import path

from auction_platform import health

urlpatterns = [
    path("healthz", health.everything, name="health"),
    path("healthz/database", health.database, name="health-database"),
]
