"""Print results as a Markdown table."""

from collections.abc import Sequence

Cell = str | float | None


class Table:
    """A Markdown table that prints its headings at once, and each row as soon as it is added."""

    def __init__(self, title: str, *headings: str) -> None:
        self.headings = headings
        self.rows: list[tuple[Cell, ...]] = []
        print(f"\n## {title}\n")
        _print_row(headings)
        print("|---" + "|--:" * (len(headings) - 1) + "|", flush=True)

    def add_row(self, *cells: Cell) -> None:
        """Print a row, and keep it for the totals."""
        self.rows.append(cells)
        _print_row(cells)

    def column_sum(self, heading: str) -> float | None:
        """Return the sum of the column with this heading, or None unless it holds only numbers."""
        return self._sum(self.headings.index(heading))

    def print_totals(self) -> None:
        """Print a last row with the sum of each column that holds only numbers."""
        sums = [self._sum(column) for column in range(1, len(self.headings))]
        _print_row(["Total", *sums])

    def _sum(self, column: int) -> float | None:
        """Return the sum of the column at this index, or None unless it holds only numbers."""
        cells = [row[column] for row in self.rows]
        numbers = [cell for cell in cells if isinstance(cell, int | float)]
        return sum(numbers) if len(numbers) == len(cells) else None


def _print_row(cells: Sequence[Cell]) -> None:
    print(f"| {' | '.join(map(_cell_text, cells))} |", flush=True)


def _cell_text(cell: Cell) -> str:
    """Format a number with at most one decimal place, and None as a blank."""
    if isinstance(cell, int | float):
        return f"{cell:,.1f}".removesuffix(".0")
    return cell or ""
