"""The pages beside Plan. Only the open one is built."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, html, no_update

from dashboard.pages.bells import bells_page
from dashboard.pages.compare import compare_page
from dashboard.pages.present import present_page
from dashboard.pages.sweep import sweep_page
from dashboard.pages.trade_off import trade_off_page
from dashboard.state.session import Opened

PAGES = {
    "compare": compare_page,
    "trade-off": trade_off_page,
    "sweep": sweep_page,
    "bells": bells_page,
    "present": present_page,
}


def page_links() -> dmc.Tabs:
    names = [dmc.TabsTab(name.capitalize(), value=name) for name in ("plan", *PAGES)]
    return dmc.Tabs(dmc.TabsList(names), id="page", value="plan", variant="pills")


@callback(
    Output("other-page", "children"),
    Output("other-page", "hidden"),
    Input("page", "value"),
    Input("district", "value"),
    State("opened", "data"),
    State("other-page", "children"),
)
def open_page(page: str, _district: str, opened: Opened, shown: Any) -> Any:
    if page == "plan":
        return None, True
    key = f"{page}-{opened['district']}"
    if shown and shown["props"]["key"] == key:
        return no_update
    return html.Div(PAGES[page](opened), key=key, className=f"sheet {page}"), False
