"""How a command prints its results, its errors and its help."""

from collections.abc import Iterable
from typing import Any

import click

from solver.cli.help_groups import grouped_options
from solver.model.errors import InputError, StoppedError

REFUSED, INTERRUPTED = 2, 130


class Command(click.Command):
    """A command with grouped help. On bad input it prints each cause and exits with status 2."""

    def invoke(self, ctx: click.Context) -> Any:
        """Run the command, and turn each expected failure into a message and an exit status."""
        try:
            return super().invoke(ctx)
        except InputError as error:
            tell(error.problems, "Error: ")
            ctx.exit(REFUSED)
        except MemoryError:
            advice = "The computer ran out of memory. Split the district, and plan each part alone."
            tell([advice], "Error: ")
            ctx.exit(REFUSED)
        except StoppedError:
            tell(["Stopped before there was a result, so nothing was saved."])
            ctx.exit(INTERRUPTED)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """Write the options into the help, under the headings of `help_groups.py`."""
        options = [param for param in self.get_params(ctx) if isinstance(param, click.Option)]
        for heading, members in grouped_options(options).items():
            with formatter.section(heading):
                records = (option.get_help_record(ctx) for option in members)
                formatter.write_dl([record for record in records if record])


def tell(sentences: Iterable[str], prefix: str = "", *, err: bool = True) -> None:
    """Print each sentence on a line: to standard error, or with `err=False` to standard output.

    Control characters, which users' text might hold, are printed as spaces.
    """
    for sentence in sentences:
        printable = "".join(letter if letter.isprintable() else " " for letter in sentence)
        click.echo(prefix + printable, err=err)


def aligned(table: list[list[str]], left_columns: int = 0) -> list[str]:
    """Format a table as lines. The first `left_columns` are aligned left, and the others right."""
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return [
        "  ".join(
            cell.ljust(widths[column]) if column < left_columns else cell.rjust(widths[column])
            for column, cell in enumerate(row)
        )
        for row in table
    ]
