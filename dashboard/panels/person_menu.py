"""The top bar's menu that says who is signed in. `assets/accounts.js` handles its clicks."""

import dash_mantine_components as dmc
from dash import html

from dashboard.access import OWNER, Person, Right
from dashboard.panels.controls import aria_label, icon


def person_menu(person: Person) -> dmc.Menu:
    """Build the menu. The owner of a server that is not shared has no name and no password."""
    items = []
    if person.may(Right.MANAGE_ACCOUNTS):
        items.append(dmc.MenuItem("Accounts…", id="open-accounts"))
    if person == OWNER:
        heading = "Only you can open this Bellroute"
    else:
        heading = f"Signed in as {person.name}, {person.role}"
        items.append(dmc.MenuItem("Change password…", id="change-password"))
        items.append(dmc.MenuItem("Sign out", id="sign-out"))
    button = dmc.Button(
        [icon("person"), html.Span(person.name, className="name")],
        id="person",
        size="xs",
        variant="default",
        **aria_label(heading),
    )
    dropdown = dmc.MenuDropdown([dmc.MenuLabel(heading), *items])
    return dmc.Menu([dmc.MenuTarget(button), dropdown], position="bottom-end", shadow="md")
