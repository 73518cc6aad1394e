from django.contrib.auth.views import LogoutView
from django.urls import path

from members.signin import api, links
from members.signin.pages import accounts, entering, own

ACCOUNT = "accounts/<id:account_id>/"
STEP = ACCOUNT + "<slug:account_step>/"

page_routes = [
    path("sign-in/", entering.sign_in, name="sign-in"),
    path("sign-in/code/", entering.second_step, name="sign-in-code"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path(links.PAGE, entering.set_password, name="password-set"),
    path("security/", own.security, name="security"),
    path("security/app/", own.replace_app, name="app-replace"),
    path("session/", own.session, name="session"),
    path("session/unsent/", own.unsent_form, name="unsent"),
    path("accounts/", accounts.account_list, name="accounts"),
    path("accounts/new/", accounts.open_account, name="account-open"),
    path(ACCOUNT, accounts.amend_account, name="account-amend"),
    path(STEP, accounts.take_step, name="account-step"),
]

api_routes = [
    path("accounts/", api.Accounts.as_view()),
    path(ACCOUNT, api.OneAccount.as_view()),
    path(STEP, api.AccountStep.as_view()),
]
