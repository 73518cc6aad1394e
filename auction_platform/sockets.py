"""The one socket. It says "look again" to a page, and carries nothing else."""

import time
from typing import Any

from channels.auth import AuthMiddlewareStack
from channels.db import database_sync_to_async
from channels.generic.websocket import AsyncJsonWebsocketConsumer, AsyncWebsocketConsumer
from channels.routing import URLRouter
from channels.security.websocket import AllowedHostsOriginValidator
from django.conf import settings
from django.urls import path, re_path

from cases.selectors import cases_for
from groundwork import live
from groundwork.roles import Role
from members.models import User
from members.signin.authentication import PasswordBackend
from members.signin.proxy import certificate_fits
from members.signin.sessions import SessionStore

# A signal for a person, such as their suspension, always has the session read again. One about a
# case does so only after this long, and a page's pings get there first. Otherwise a rush would have
# every bidder's session read at once, on the cores that take the bids.
TRUSTED_SECONDS = 60


class Updates(AsyncJsonWebsocketConsumer):
    audiences: tuple[str, ...] = ()

    async def connect(self) -> None:
        user: Any = self.scope["user"]
        if not (user.is_authenticated and self._shows_certificate(user)):
            await self.close()
            return
        self.user, self.checked_at = user, time.monotonic()
        if user.member_id:
            audience = live.member(user.member_id)
        else:
            audience = live.OVERSEERS if user.oversees else live.DMG
        self.audiences = (audience, live.person(user.pk))
        for each in self.audiences:
            await self.channel_layer.group_add(each, self.channel_name)
        await self.accept()

    async def disconnect(self, code: int) -> None:
        for each in self.audiences:
            await self.channel_layer.group_discard(each, self.channel_name)

    async def receive(self, *args: Any, **kwargs: Any) -> None:
        """Whatever a page sends is a ping."""
        if await self._goes_on(TRUSTED_SECONDS / 2):
            await self.send_json({"event": "pong"})

    async def changed(self, signal: dict[str, Any]) -> None:
        trusted = TRUSTED_SECONDS if signal["case"] else 0
        if await self._goes_on(trusted) and await _concerns(self.user, signal["case"]):
            await self.send_json({"event": "changed"})

    async def _goes_on(self, trusted_seconds: float) -> bool:
        if time.monotonic() - self.checked_at >= trusted_seconds:
            if (user := await database_sync_to_async(self._signed_in)()) is None:
                await self.close()
                return False
            self.user, self.checked_at = user, time.monotonic()
        return True

    def _shows_certificate(self, user: User) -> bool:
        name = settings.CLIENT_CERTIFICATE_HEADER.lower().encode()
        shown = b",".join(value for header, value in self.scope["headers"] if header == name)
        peer, _port = self.scope.get("client") or ("", 0)
        return certificate_fits(user, peer=peer, shown=shown.decode("latin-1"))

    def _signed_in(self) -> User | None:
        """A socket ends with the session that opened it."""
        if not SessionStore(self.scope["session"].session_key).load():
            return None
        user = PasswordBackend().get_user(self.user.pk)
        return user if user and self._shows_certificate(user) else None


async def _concerns(user: User, case_id: int | None) -> bool:
    if user.role != Role.DMG or case_id is None:
        return True
    return await database_sync_to_async(cases_for(user).filter(pk=case_id).exists)()


class Unknown(AsyncWebsocketConsumer):
    async def connect(self) -> None:
        await self.close()


routes: list[Any] = [path("ws/updates/", Updates.as_asgi()), re_path("", Unknown.as_asgi())]  # type: ignore[arg-type]
sockets = AllowedHostsOriginValidator(AuthMiddlewareStack(URLRouter(routes)))
