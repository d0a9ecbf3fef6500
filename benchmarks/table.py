"""Results as a Markdown table, printed row by row."""

Cell = str | float | None


class Table:
    def __init__(self, title: str, *headings: str) -> None:
        self.headings = headings
        self.rows: list[tuple[Cell, ...]] = []
        print(f"\n## {title}\n")
        self._print(headings)
        print("|---" + "|--:" * (len(headings) - 1) + "|", flush=True)

    def add(self, *cells: Cell) -> None:
        self.rows.append(cells)
        self._print(cells)

    def column_sum(self, heading: str) -> float | None:
        return self._sum(self.headings.index(heading))

    def total(self) -> None:
        self._print(("Total", *map(self._sum, range(1, len(self.headings)))))

    def _sum(self, column: int) -> float | None:
        numbers = [cell for row in self.rows if isinstance(cell := row[column], int | float)]
        return sum(numbers) if len(numbers) == len(self.rows) else None

    @staticmethod
    def _print(cells: tuple[Cell, ...]) -> None:
        shown = [
            f"{cell:,.1f}".removesuffix(".0") if isinstance(cell, int | float) else cell or ""
            for cell in cells
        ]
        print(f"| {' | '.join(shown)} |", flush=True)
