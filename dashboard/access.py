"""Who is using the workspace, and what each role may do."""

from dataclasses import dataclass
from enum import Enum, StrEnum

from solver.model.errors import InputError
from solver.model.keys import Key


class NotAllowedError(InputError):
    """The person's role does not let them see or change this. Nothing was changed."""


class Role(StrEnum):
    """What an account is for. The values are stored, and shown on screen."""

    ADMINISTRATOR = "administrator"
    PLANNER = "planner"
    DISPATCHER = "dispatcher"
    SCHOOL_STAFF = "school staff"


class Right(Enum):
    """Something that only some roles may do. Its value completes "You may not"."""

    READ = "see this"
    COVER = "cover for a bus"
    EDIT = "make this change"
    MANAGE_ACCOUNTS = "manage accounts"


RIGHTS: dict[Role, frozenset[Right]] = {
    Role.ADMINISTRATOR: frozenset(Right),
    Role.PLANNER: frozenset({Right.READ, Right.COVER, Right.EDIT}),
    Role.DISPATCHER: frozenset({Right.READ, Right.COVER}),
    Role.SCHOOL_STAFF: frozenset(),
}
WHOM_TO_ASK = {Right.EDIT: "a planner", Right.COVER: "a dispatcher"}


@dataclass(frozen=True)
class Person:
    """Someone who uses the workspace."""

    name: str
    """The name of their account. It is empty for the workspace's owner, who needs none."""
    role: Role
    district: int | None = None
    """For school staff, the id of their district."""
    schools: tuple[Key, ...] = ()
    """For school staff, the permanent keys of the schools whose children they may see."""

    def may(self, right: Right) -> bool:
        return right in RIGHTS[self.role]

    def require(self, right: Right) -> None:
        """Raise `NotAllowedError` unless this person has the right."""
        if not self.may(right):
            raise self.refusal(right)

    def refusal(self, right: Right) -> NotAllowedError:
        """Return the error that tells this person that they lack a right, and whom to ask."""
        return NotAllowedError(
            f"A {self.role} account cannot {right.value}. "
            f"Ask {WHOM_TO_ASK.get(right, 'an administrator')}."
        )


OWNER = Person("", Role.ADMINISTRATOR)
"""Whoever opens the workspace's folder: in Python, in a job, or by starting a default server."""
