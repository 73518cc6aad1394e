from django.urls import path

from auction_platform.demo import pages

urlpatterns = [
    path("switch/", pages.switch, name="demo-switch"),
    path("rounds/<id:round_id>/close/", pages.close, name="demo-close"),
    path("again/", pages.again, name="demo-again"),
]
