"""Who may use the control API. A browser must not be turned against it by another site."""

from hmac import compare_digest
from ipaddress import ip_address

from aiohttp import web

from gateways.control.bodies import ApiError


def is_loopback(host: str) -> bool:
    try:
        return host == "localhost" or ip_address(host).is_loopback
    except ValueError:
        return False


class Access:
    def __init__(self, token: str = "", names: tuple[str, ...] = ()) -> None:
        self._token = token.encode()
        self._names = {name.lower() for name in names}

    def check(self, request: web.Request, needs_token: bool) -> None:
        authority = request.headers.get("Host", "").lower()
        host = (
            authority[1:].partition("]")[0] if authority[:1] == "[" else authority.partition(":")[0]
        )
        own = request.transport.get_extra_info("sockname")[0] if request.transport else ""
        if authority and not (is_loopback(host) or host == own or host in self._names):
            raise ApiError("this Host is not the exchange's: add it to listen.control_names", 403)
        origin = request.headers.get("Origin")
        if origin is not None and origin.lower() not in (
            f"http://{authority}",
            f"https://{authority}",
        ):
            raise ApiError("requests from another Origin are refused", 403)
        if self._token and needs_token:
            scheme, _, given = request.headers.get("Authorization", "").partition(" ")
            is_right = compare_digest(given.encode(errors="replace"), self._token)
            if not (scheme.lower() == "bearer" and is_right):
                raise ApiError("send the header Authorization: Bearer, with the control token", 401)
