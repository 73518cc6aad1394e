from typing import Any

from django.contrib.auth.views import LoginView
from django.http import HttpResponse


class SignIn(LoginView):
    template_name = "signin/sign_in.html"
    http_method_names = ["get", "head", "post"]

    def form_invalid(self, form: Any) -> HttpResponse:
        return self.render_to_response(self.get_context_data(form=form), status=400)
