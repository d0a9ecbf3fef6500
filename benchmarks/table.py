"""Results as a Markdown table, printed row by row."""

Cell = str | float | None


class Table:
    def __init__(self, title: str, *headings: str) -> None:
        self.rows: list[tuple[Cell, ...]] = []
        print(f"\n## {title}\n")
        self._print(headings)
        print("|---" + "|--:" * (len(headings) - 1) + "|", flush=True)

    def add(self, *cells: Cell) -> None:
        self.rows.append(cells)
        self._print(cells)

    def total(self, label: str = "Total", having: int = 0) -> None:
        """Add up each column, over the rows that have a value in column `having`."""
        rows = [row[1:] for row in self.rows if row[having] is not None]
        sums = [
            None
            if None in column
            else sum(cell for cell in column if isinstance(cell, int | float))
            for column in zip(*rows, strict=True)
        ]
        self._print((label, *sums))

    @staticmethod
    def _print(cells: tuple[Cell, ...]) -> None:
        shown = [
            f"{cell:,.1f}".removesuffix(".0") if isinstance(cell, int | float) else cell or ""
            for cell in cells
        ]
        print(f"| {' | '.join(shown)} |", flush=True)
