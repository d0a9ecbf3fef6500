"""The entry point, for `python app.py` and `bellroute`: the solver's commands, and `serve`."""

import io
import sys
from pathlib import Path

import click

from solver.cli import COMMANDS
from solver.cli.options import PATH
from solver.cli.terminal import Command
from solver.model.search import Search
from solver.runtime.memory import collect_seldom


class ServingByDefault(click.Group):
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
    """School bus planning. Without a command, it opens the dashboard."""
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a pipe on Windows cannot carry every name


@bellroute.command("serve", cls=Command)
@click.option(
    "--port", type=click.IntRange(0, 65535), help="[default: 8050, or any if it is taken]"
)
@click.option(
    "--host",
    default="127.0.0.1",
    show_default=True,
    help="Any other address needs a password in BELLROUTE_PASSWORD.",
)
@click.option(
    "--workspace",
    type=PATH,
    metavar="DIR",
    help="Where districts and plans are kept.  [default: your data folder]",
)
@click.option("--no-browser", is_flag=True, help="Do not open a browser.")
@click.option(
    "--server-paths/--no-server-paths",
    default=None,
    help="Whether a visitor may name a file on this machine.  [default: only with no password]",
)
def serve_command(
    port: int | None, host: str, workspace: Path | None, no_browser: bool, server_paths: bool | None
) -> None:
    """Serve the dashboard."""
    from solver.precompile import WHEN_IDLE, precompiling

    with precompiling([*Search().stages, WHEN_IDLE]):
        from dashboard.server import serve  # while Dash loads, the kernels are under way

        serve(host, port, workspace, open_browser=not no_browser, takes_paths=server_paths)


def main() -> None:
    collect_seldom()
    bellroute(prog_name="bellroute")


if __name__ == "__main__":
    main()
