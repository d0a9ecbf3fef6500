"""How a command prints, and how it refuses."""

from collections.abc import Iterable
from typing import Any

import click

from solver.model.errors import InputError, StoppedError

REFUSED, INTERRUPTED = 2, 130


class Command(click.Command):
    """A command that ends with status 2 and the causes when its input is refused."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            tell(error.problems, "Error: ")
            ctx.exit(REFUSED)
        except MemoryError:
            tell(["This district needs more memory than there is. Plan it in parts."], "Error: ")
            ctx.exit(REFUSED)
        except StoppedError:
            tell(["Stopped before there was anything to keep."])
            ctx.exit(INTERRUPTED)


def tell(sentences: Iterable[str], prefix: str = "", *, err: bool = True) -> None:
    """Print sentences, without the control characters that users' text might hold."""
    for sentence in sentences:
        click.echo(prefix + "".join(c if c.isprintable() else " " for c in sentence), err=err)


def aligned(table: list[list[str]]) -> list[str]:
    """A line for each row, with its cells to the right of their columns."""
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return ["  ".join(map(str.rjust, row, widths)) for row in table]
