"""Who is at the page."""

import re
from dataclasses import dataclass

import streamlit as st

from relcore.workspace.database import new_id

from .services import shared

_COOKIE = "relcore_browser"
BROWSER = "browser:"


@dataclass(frozen=True)
class Visitor:
    person: str  # whose studies these are; "" where nobody signs in
    owner: str  # whose drafts and runs these are: the person, or else this browser


def visitor() -> Visitor:
    if shared().settings.sign_in:
        if not st.user.get("is_logged_in"):
            st.stop()
        email = st.user.get("email") if st.user.get("email_verified") not in (False, "false") else None
        person = str(email).lower() if email else f"id:{st.user['sub']}"
        return Visitor(person, person)
    if _COOKIE not in st.session_state:
        known = str(st.context.cookies.get(_COOKIE, ""))
        st.session_state[_COOKIE] = known if re.fullmatch(r"[\w-]{20}", known, re.ASCII) else new_id()
    return Visitor("", BROWSER + st.session_state[_COOKIE])


def remember_browser() -> None:
    """So that its drafts are found again after a reload or a restart."""
    if (owner := visitor().owner).startswith(BROWSER):
        cookie = f"{_COOKIE}={owner.removeprefix(BROWSER)}; path=/; max-age=34560000; samesite=lax"
        st.html(f'<script>document.cookie = "{cookie}"</script>', unsafe_allow_javascript=True)
