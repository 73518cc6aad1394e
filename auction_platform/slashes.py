from django.http import HttpRequest
from django.middleware.common import CommonMiddleware


class SlashForReadsOnly(CommonMiddleware):
    """Clients follow a redirect with GET, so a bid sent to `bids` would get 200 and be lost."""

    def should_redirect_with_slash(self, request: HttpRequest) -> bool:
        return request.method in ("GET", "HEAD") and super().should_redirect_with_slash(request)
