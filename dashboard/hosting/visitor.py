"""Who is at the page."""

import re
from dataclasses import dataclass

import streamlit as st

from relcore.workspace.database import new_id

from .services import shared

BROWSER = "browser:"  # starts the name of an owner that is a browser, and no person
_COOKIE = "relcore_browser"
_COOKIE_SECONDS = 400 * 24 * 3600  # the longest that Chromium keeps a cookie
_BROWSER_ID = re.compile(r"[\w-]{20}", re.ASCII)  # as `new_id` makes them; nothing else may reach the page's script


@dataclass(frozen=True)
class Visitor:
    """The names under which the workspace keeps a visitor's work."""

    person: str  # whose studies these are; "" where nobody signs in
    owner: str  # whose drafts and runs these are: the person, or else this browser


def visitor() -> Visitor:
    """Return who is at this window. Where sign-in is required, the page stops here for anyone who has not signed in."""
    if not shared().settings.sign_in:
        return Visitor(person="", owner=BROWSER + _browser_id())
    if not st.user.get("is_logged_in"):
        st.stop()
    person = _signed_in_name()
    return Visitor(person=person, owner=person)


def _signed_in_name() -> str:
    """The e-mail address, or the provider's own id for the person if it gives no address or doubts it."""
    email = st.user.get("email")
    is_doubted = st.user.get("email_verified") in (False, "false")
    return str(email).lower() if email and not is_doubted else f"id:{st.user['sub']}"


def _browser_id() -> str:
    """The id in this browser's cookie, or a new one."""
    if _COOKIE not in st.session_state:
        known = str(st.context.cookies.get(_COOKIE, ""))
        st.session_state[_COOKIE] = known if _BROWSER_ID.fullmatch(known) else new_id()
    return str(st.session_state[_COOKIE])


def remember_browser() -> None:
    """Set the cookie by which this browser's drafts are found again after a reload or a restart."""
    if not shared().settings.sign_in:
        cookie = f"{_COOKIE}={_browser_id()}; path=/; max-age={_COOKIE_SECONDS}; samesite=lax"
        st.html(f'<script>document.cookie = "{cookie}"</script>', unsafe_allow_javascript=True)
