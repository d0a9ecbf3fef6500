"""How Bellroute refuses input, and how it abandons work."""


class InputError(ValueError):
    """The input was refused. `problems` holds one sentence for each cause."""

    def __init__(self, *problems: str) -> None:
        super().__init__("\n".join(problems))
        self.problems = problems


class StoppedError(Exception):
    """Work was stopped before it had anything worth keeping."""
