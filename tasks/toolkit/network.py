"""What the environment says of the network: whether to stay off it, and how to reach it."""

import ipaddress
import os
import ssl
from importlib.util import find_spec
from urllib.request import getproxies, getproxies_environment

from povo.schemas.problems import UsageError
from povo.schemas.text.language import Text
from povo.schemas.text.reasons import system_reason
from povo.tasks.toolkit import TEXTS

OFFLINE_VARIABLE = "POVO_OFFLINE"
_PROXIED = ("http", "https", "all")


def is_on(variable: str) -> bool:
    return os.environ.get(variable, "").strip().lower() not in ("", "0", "false", "no")


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def offline_refusal(host: str) -> Text | None:
    """Why `host` may not be contacted, if it may not."""
    if is_on(OFFLINE_VARIABLE) and not is_loopback(host):
        return TEXTS("network.offline", host=host, variable=OFFLINE_VARIABLE)
    return None


def unproxy(host: str) -> None:
    """Reach `host` directly, here and in child processes, and every other host as before.

    Python ignores the proxies of macOS and Windows once any `*_proxy` is set, so they are set too.
    """
    if proxies := getproxies():
        direct = f"{proxies.pop('no', '')},{host}".lstrip(",")
        os.environ.update({f"{scheme}_proxy": url for scheme, url in proxies.items()})
        os.environ["no_proxy"] = direct if "*" not in direct.split(",") else "*"


def require_usable_settings() -> None:
    """Each of these would stop every HTTP client, Prefect's too, with no word of its cause."""
    proxies = getproxies()
    for scheme in _PROXIED if proxies.get("no") != "*" else ():
        kind, found, _ = proxies.get(scheme, "").lower().partition("://")
        usable = ["http", "https", *["socks5", "socks5h"] * bool(find_spec("socksio"))]
        if found and kind not in usable:
            in_environment = scheme in getproxies_environment()
            where = f"{scheme.upper()}_PROXY" if in_environment else TEXTS("network.system")
            raise UsageError(TEXTS("network.socks", where=where, kind=kind))
    if file := os.environ.get("SSL_CERT_FILE"):
        try:
            ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(file)
        except OSError as error:
            reason = system_reason(error)
            raise UsageError(TEXTS("network.certificates", file=file, reason=reason)) from None
