"""The errors raised when input is refused, and when work is stopped early."""


class InputError(ValueError):
    """The user's input cannot be used. `problems` holds one message for each thing wrong."""

    def __init__(self, *problems: str) -> None:
        super().__init__("\n".join(problems))
        self.problems = problems


class StoppedError(Exception):
    """Work was stopped before it had any result worth keeping."""
