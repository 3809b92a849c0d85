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

from . import services
from .settings import Settings

_PORTS = range(8501, 8601)
_AUTH_KEYS = ("redirect_uri", "cookie_secret", "client_id", "client_secret", "server_metadata_url")
_OPTIONS = {
    "server.headless": True,
    "server.fileWatcherType": "none",
    "server.maxUploadSize": limits.FILE_BYTES >> 20,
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


def is_loopback(host: str) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


def check_access(host: str, auth: Path | None, no_auth: bool) -> None:
    if auth and no_auth:
        raise InputError("Give --auth or --no-auth, not both.")
    if auth:
        try:
            section = tomllib.loads(auth.read_text(encoding="utf-8")).get("auth", {})
        except (OSError, ValueError) as error:
            raise InputError(f"{auth}: it cannot be read as TOML ({error}).") from None
        if missing := [key for key in _AUTH_KEYS if not isinstance(section, dict) or not section.get(key)]:
            raise InputError(f"{auth}: its [auth] section lacks {', '.join(missing)}.")
        if not (find_spec("authlib") and find_spec("httpx")):
            raise InputError("Sign-in needs the auth extra: pip install 'relcore[auth]'")
    elif not no_auth and not is_loopback(host):
        raise InputError(
            f"On {host} others can reach the dashboard. Set up sign-in with --auth FILE, or give --no-auth if a proxy "
            "in front of it decides who gets in."
        )


def _free_port(host: str, wanted: int | None) -> int:
    for port in [wanted] if wanted else _PORTS:
        try:
            socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
        except OSError as error:
            reason = error.strerror
        else:
            return port
    raise InputError(f"The dashboard cannot listen on {host}, port {port}: {reason}. Try another --port or --host.")


def _announce(host: str, port: int, browser: bool) -> None:
    local = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    for _ in range(600):
        try:
            socket.create_connection((local, port), 1).close()
            break
        except OSError:
            time.sleep(0.1)
    url = f"http://{f'[{local}]' if ':' in local else local}:{port}"
    print(f"relcore is running at {url}  (Ctrl-C stops it)", flush=True)
    if browser:
        webbrowser.open(url)


def serve(settings: Settings, host: str, port: int | None, browser: bool, auth: Path | None, no_auth: bool) -> None:
    auth = auth or (None if no_auth else _usual_secrets())
    check_access(host, auth, no_auth)
    port = _free_port(host, port)
    services.start(dataclasses.replace(settings, sign_in=auth is not None))

    import altair
    from streamlit import net_util
    from streamlit.web import bootstrap

    options: dict[str, Any] = _OPTIONS | {"server.address": host, "server.port": port}
    if auth:
        options["secrets.files"] = [str(auth.resolve())]
    elif not no_auth:  # or a web page could reach it by pointing a name of its own at this address
        options["server.allowedHosts"] = ["localhost", "127.0.0.1", "::1", host]
    # Streamlit would ask a public service for this machine's address whenever a request has a foreign origin.
    net_util.get_external_ip = net_util.get_internal_ip = lambda: None  # type: ignore[assignment]
    altair.utils.schemapi.disable_debug_mode()  # checking each chart's schema takes longer than all else on a page
    bootstrap.load_config_options(options)
    threading.Thread(target=_announce, args=(host, port, browser), daemon=True).start()
    bootstrap.run(str(Path(__file__).with_name("script.py")), False, [], options)


def _usual_secrets() -> Path | None:
    """Streamlit's own file in the working folder, if it sets up sign-in."""
    path = Path(".streamlit/secrets.toml")
    return path if path.is_file() and b"[auth]" in path.read_bytes() else None
