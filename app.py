"""The entry point, for `python app.py` and `bellroute`: the solver's commands and the server's."""

import io
import sys
from pathlib import Path

import click

from solver.cli import COMMANDS
from solver.cli.options import PATH
from solver.cli.terminal import Command
from solver.model.search import Search
from solver.runtime.memory import collect_seldom

WORKSPACE_OPTION = click.option(
    "--workspace",
    type=PATH,
    metavar="DIR",
    help="The folder in which districts and plans are saved.  [default: your data folder]",
)


class ServingByDefault(click.Group):
    """A group of commands that runs `serve` when no command is named."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if not args or (args[0].startswith("-") and args[0] not in ("--help", "-h", "--version")):
            args = ["serve", *args]
        return super().parse_args(ctx, args)


@click.group(
    cls=ServingByDefault,
    commands=COMMANDS,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(package_name="bellroute")
def bellroute() -> None:
    """Plan school bus routes. With no command, this opens the dashboard in your browser."""
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a pipe on Windows cannot carry every name


@bellroute.command("serve", cls=Command)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    help="The port to listen on.  [default: 8050, or a free one if that is taken]",
)
@click.option(
    "--host",
    default="127.0.0.1",
    show_default=True,
    help="The address to listen on. If other computers can reach it, people sign in with accounts. "
    "The first administrator needs the password in the environment variable BELLROUTE_PASSWORD.",
)
@click.option(
    "--https-proxy",
    metavar="ADDRESS",
    help="The IP address from which your HTTPS proxy connects, such as 127.0.0.1. People then sign "
    "in with accounts, and only over HTTPS.",
)
@WORKSPACE_OPTION
@click.option("--no-browser", is_flag=True, help="Do not open a browser.")
@click.option(
    "--server-paths/--no-server-paths",
    default=None,
    help="Let dashboard users load a street file by typing its path on this computer.  "
    "[default: on, unless people sign in with accounts]",
)
def serve_command(
    port: int | None,
    host: str,
    https_proxy: str | None,
    workspace: Path | None,
    no_browser: bool,
    server_paths: bool | None,
) -> None:
    """Start the dashboard and open it in your browser."""
    from solver.precompile import WHEN_IDLE, precompiling

    with precompiling([*Search().stages, WHEN_IDLE]):
        from dashboard.server import serve  # the kernels compile while Dash loads

        serve(
            host,
            port,
            workspace,
            open_browser=not no_browser,
            takes_paths=server_paths,
            https_proxy=https_proxy,
        )


@bellroute.command("reset-password", cls=Command)
@click.argument("name")
@WORKSPACE_OPTION
def reset_password_command(name: str, workspace: Path | None) -> None:
    """Give an account a new password, for when no administrator can sign in.

    Run this on the server's own computer. It asks for the password, and signs NAME out everywhere.
    """
    from dashboard.lockout import reset_password

    reset_password(name, workspace)


def main() -> None:
    """Run the `bellroute` command."""
    collect_seldom()
    bellroute(prog_name="bellroute")


if __name__ == "__main__":
    main()
