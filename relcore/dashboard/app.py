"""The script that Streamlit runs for every page."""

from pathlib import Path

import streamlit as st

from relcore.dashboard import catalogue, session, widgets
from relcore.dashboard.services import shared
from relcore.dashboard.visitor import remember_browser, visitor
from relcore.kinds import KINDS

_HERE = Path(__file__).parent


def _pages() -> dict[str, list[st.Page]]:
    def page(name: str, title: str, icon: str) -> st.Page:
        return st.Page(catalogue.script(name), title=title, icon=f":material/{icon}:", default=name == "home")

    sections = {"": [page("home", "Home", "home"), page("workspace", "Workspace", "inventory_2")]}
    for kind, entry in catalogue.KIND_PAGES.items():
        sections.setdefault(entry.section, []).append(page(kind, KINDS[kind].label, entry.icon))
    return sections | {"Tools": [page(name, *shown) for name, shown in catalogue.TOOL_PAGES.items()]}


def _sign_in() -> None:
    widgets.text("Sign in to relcore", "title")
    widgets.text("Your studies are your own until you share them.", "caption")
    st.button("Sign in", type="primary", on_click=st.login)


def main() -> None:
    st.set_page_config(page_icon=str(_HERE / "icon.svg"), layout="wide")
    st.logo(str(_HERE / "logo.svg"))
    st.html(_HERE / "style.css")
    services, page = shared(), st.navigation(_pages(), position="top")
    if services.settings.sign_in and not st.user.get("is_logged_in"):
        _sign_in()
        return
    with st.container(key="unseen"):
        remember_browser()
    if services.opened and not page.url_path and (owner := visitor().owner) not in services.greeted:
        services.greeted.add(owner)
        with widgets.reporting():
            session.go_to(session.open_file(services.opened))
    page.run()


main()
