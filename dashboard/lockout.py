"""The way back in from the server's own terminal, for an administrator who is locked out."""

from pathlib import Path

import click

from dashboard.access import Role
from dashboard.storage import DATABASE_FILE, Workspace, default_folder
from solver.model.errors import InputError
from solver.model.wording import listed


def reset_password(name: str, workspace_folder: Path | None) -> None:
    """Ask for an account's new password without showing it, and store it.

    Whoever can open the workspace's folder can already read it all, so nothing else is asked.
    """
    folder = workspace_folder or default_folder()
    if not (folder / DATABASE_FILE).is_file():
        raise InputError(
            f"There is no workspace in {folder}. Give --workspace the folder that the server "
            "prints when it starts."
        )
    accounts = Workspace(folder).accounts
    account = accounts.named(name)
    if account is None:
        people = (each.person for each in accounts.entries())
        names = [person.name for person in people if person.role is Role.ADMINISTRATOR]
        advice = (
            f"These are administrators: {listed(names, len(names))}."
            if names
            else "It has no administrator. Set BELLROUTE_PASSWORD and start it, to make the first."
        )
        raise InputError(f"The workspace in {folder} has no account named {name}. {advice}")
    name = account.person.name
    password = click.prompt(f"New password for {name}", hide_input=True, confirmation_prompt=True)
    accounts.set_password(account.id, password)
    click.echo(f"{name} can sign in with the new password. The server does not need a restart.")
