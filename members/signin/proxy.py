"""What the TLS proxy says of a client. Anyone can send these headers, so only it is believed."""

from contextlib import suppress
from ipaddress import IPv4Address, IPv6Address, ip_address

from django.conf import settings
from django.http import HttpRequest
from django.utils.translation import gettext as _

from groundwork.refusals import NotPermitted
from members.models import User

Address = IPv4Address | IPv6Address


def _parse(text: str) -> Address | None:
    with suppress(ValueError):
        address = ip_address(text.strip())
        return getattr(address, "ipv4_mapped", None) or address
    return None


def _is_proxy(address: Address | None) -> bool:
    return address is not None and any(address in each for each in settings.TRUSTED_PROXIES)


def client_address(request: HttpRequest) -> Address | None:
    """The nearest hop that is not our own proxy. Those beyond it are the client's own claim."""
    address = _parse(request.META.get("REMOTE_ADDR", ""))
    hops = request.headers.get("X-Forwarded-For", "").split(",")
    while _is_proxy(address) and hops and (earlier := _parse(hops.pop())):
        address = earlier
    return address


def certificate_fits(user: User, *, peer: str, shown: str) -> bool:
    if not (settings.CLIENT_CERTIFICATE_HEADER and user.certificate):
        return True
    return _is_proxy(_parse(peer)) and shown.strip() == user.certificate


def shows_certificate(request: HttpRequest, user: User) -> bool:
    if not settings.CLIENT_CERTIFICATE_HEADER:
        return True
    shown = request.headers.get(settings.CLIENT_CERTIFICATE_HEADER, "")
    return certificate_fits(user, peer=request.META.get("REMOTE_ADDR", ""), shown=shown)


def require_certificate(request: HttpRequest, user: User) -> None:
    if not shows_certificate(request, user):
        raise NotPermitted(
            "wrong_certificate",
            _("This connection does not show the certificate that is registered for your account."),
        )
