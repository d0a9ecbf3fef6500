"""The dashboard's pages other than Plan, and the links to them. Only the open page is built."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, html, no_update

from dashboard.pages.bells import bells_page
from dashboard.pages.compare import compare_page
from dashboard.pages.cover import cover_page
from dashboard.pages.present import present_page
from dashboard.pages.sweep import sweep_page
from dashboard.pages.trade_off import trade_off_page
from dashboard.pages.ways_to_save import ways_to_save_page
from dashboard.state.session import Opened, may_edit

PAGES = {
    "compare": compare_page,
    "trade-off": trade_off_page,
    "ways to save": ways_to_save_page,
    "sweep": sweep_page,
    "bells": bells_page,
    "present": present_page,
    "cover": cover_page,
}
SOLVING_PAGES = "trade-off", "ways to save", "sweep"
"""These pages are for starting searches, so only planners get links to them."""


def page_links() -> dmc.Tabs:
    """Build the row of links that switches between the Plan page and the others."""
    # `assets/navigation.js` relies on each link's text being its value, capitalized.
    names = [name for name in ("plan", *PAGES) if may_edit() or name not in SOLVING_PAGES]
    links = [dmc.TabsTab(name.capitalize(), value=name) for name in names]
    return dmc.Tabs(dmc.TabsList(links), id="page", value="plan", variant="pills")


@callback(
    Output("other-page", "children"),
    Output("other-page", "hidden"),
    Input("page", "value"),
    Input("district", "value"),
    State("opened", "data"),
    State("other-page", "children"),
)
def open_page(page: str, _district: str, opened: Opened, current_content: Any) -> Any:
    """Show the page chosen in the top bar, such as Compare, on top of the main Plan page.

    Return its content and whether to hide it, which is done when Plan itself is chosen. If
    `current_content` is already that page for the open district, it is left as it is.
    """
    if page == "plan":
        return None, True
    key = f"{page}-{opened['district']}"
    if current_content and current_content["props"]["key"] == key:
        return no_update
    class_name = f"sheet {page.replace(' ', '-')}"
    return html.Div(PAGES[page](opened), key=key, className=class_name), False
