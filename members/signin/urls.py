from django.contrib.auth.views import LogoutView
from django.urls import URLPattern, path

from members.signin import pages

page_routes = [
    path("sign-in/", pages.SignIn.as_view(), name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
]

api_routes: list[URLPattern] = []
