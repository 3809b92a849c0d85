"""Starts Streamlit with relcore's settings."""

import dataclasses
import ipaddress
import socket
import threading
import time
import tomllib
import webbrowser
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from relcore.errors import InputError
from relcore.formats import limits

from . import services, streamlit_internals
from .settings import Settings

_PORTS = range(8501, 8601)  # tried in turn when none is given
_START_SECONDS = 60  # the longest wait for the server to listen, before its address is printed anyway
_RETRY_SECONDS = 0.1
_MEGABYTE = 2**20
_AUTH_KEYS = ("redirect_uri", "cookie_secret", "client_id", "client_secret", "server_metadata_url")
_OPTIONS = {
    "server.headless": True,
    "server.fileWatcherType": "none",
    "server.maxUploadSize": limits.FILE_BYTES // _MEGABYTE,
    "browser.gatherUsageStats": False,
    "global.developmentMode": False,
    "logger.hideWelcomeMessage": True,
    "client.toolbarMode": "viewer",
    "client.showErrorDetails": "none",
    "client.showErrorLinks": False,
    "client.disableDataExport": True,  # its CSV would hand a name such as =SUM(A1) to Excel as a formula
    "runner.magicEnabled": False,
    "runner.fastReruns": False,  # two runs of one page at once could each store an edit
    "runner.postScriptGC": False,
    "theme.baseFontSize": 15,
    "theme.light.primaryColor": "#1f66c1",
    "theme.dark.primaryColor": "#3f86e0",
    "theme.dark.backgroundColor": "#10151d",
    "theme.light.secondaryBackgroundColor": "#f3f5f9",
    "theme.dark.secondaryBackgroundColor": "#1b222d",
}


def serve(settings: Settings, host: str, port: int | None, browser: bool, auth: Path | None, no_auth: bool) -> None:
    """Serve the dashboard until the process is told to stop.

    Parameters
    ----------
    settings
        The workspace, the limits on runs, and the study to open first.
    host, port
        Where to listen. Without a port, the first free one from 8501 is taken.
    browser
        Whether to open the dashboard in this machine's browser.
    auth, no_auth
        The TOML file that sets up sign-in, or the word that a proxy decides who gets in. See `check_access`.

    Raises
    ------
    InputError
        If the server cannot start as asked. Nothing listens by then.
    """
    streamlit_internals.check_version()
    if not auth and not no_auth:
        auth = _usual_secrets()
    check_access(host, auth, no_auth)
    port = _free_port(host, port)
    services.start(dataclasses.replace(settings, sign_in=auth is not None))

    options: dict[str, Any] = _OPTIONS | {"server.address": host, "server.port": port}
    if auth:
        options["secrets.files"] = [str(auth.resolve())]
    elif not no_auth:  # or a web page could reach it by pointing a name of its own at this address
        options["server.allowedHosts"] = ["localhost", "127.0.0.1", "::1", host]
    _skip_chart_validation()
    threading.Thread(target=_announce, args=(host, port, browser), daemon=True).start()
    streamlit_internals.run(Path(__file__).with_name("script.py"), options)


def is_loopback(host: str) -> bool:
    """Whether only this machine can reach an address."""
    try:
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


def check_access(host: str, auth: Path | None, no_auth: bool) -> None:
    """Raise InputError unless it is settled who may get in: by the address, by sign-in, or by a proxy."""
    if auth and no_auth:
        raise InputError("Give --auth or --no-auth, not both.")
    if auth:
        _check_sign_in(auth)
    elif not no_auth and not is_loopback(host):
        raise InputError(
            f"On {host} others can reach the dashboard. Set up sign-in with --auth FILE, or give --no-auth if a proxy "
            "in front of it decides who gets in."
        )


def _check_sign_in(auth: Path) -> None:
    """Raise InputError unless the file and the installed packages are all that sign-in needs."""
    try:
        section = tomllib.loads(auth.read_text(encoding="utf-8")).get("auth", {})
    except (OSError, ValueError) as error:
        raise InputError(f"{auth}: it cannot be read as TOML ({error}).") from None
    if missing := [key for key in _AUTH_KEYS if not isinstance(section, dict) or not section.get(key)]:
        raise InputError(f"{auth}: its [auth] section lacks {', '.join(missing)}.")
    if not (find_spec("authlib") and find_spec("httpx")):
        raise InputError("Sign-in needs the auth extra: pip install 'relcore[auth]'")


def _usual_secrets() -> Path | None:
    """Streamlit's own file in the working folder, if it sets up sign-in."""
    path = Path(".streamlit/secrets.toml")
    return path if path.is_file() and b"[auth]" in path.read_bytes() else None


def _free_port(host: str, wanted: int | None) -> int:
    """The wanted port if it is free, or without one the first free port."""
    family = socket.AF_INET6 if _is_ipv6(host) else socket.AF_INET
    for port in [wanted] if wanted else _PORTS:
        try:
            socket.create_server((host, port), family=family).close()
        except OSError as error:
            reason = error.strerror
        else:
            return port
    raise InputError(f"The dashboard cannot listen on {host}, port {port}: {reason}. Try another --port or --host.")


def _is_ipv6(host: str) -> bool:
    return ":" in host


def _skip_chart_validation() -> None:
    """Altair checks each part of a chart against its schema, which takes longer than all else on a page."""
    import altair

    altair.utils.schemapi.disable_debug_mode()


def _announce(host: str, port: int, browser: bool) -> None:
    """Once the server listens, print its address, and open it in a browser if asked."""
    local = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    deadline = time.monotonic() + _START_SECONDS
    while not _is_listening(local, port) and time.monotonic() < deadline:
        time.sleep(_RETRY_SECONDS)
    url = f"http://[{local}]:{port}" if _is_ipv6(local) else f"http://{local}:{port}"
    print(f"relcore is running at {url}  (Ctrl-C stops it)", flush=True)
    if browser:
        webbrowser.open(url)


def _is_listening(host: str, port: int) -> bool:
    try:
        socket.create_connection((host, port), timeout=1).close()
    except OSError:
        return False
    return True
