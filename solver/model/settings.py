"""The base for groups of settings.

Each setting is declared once. The command line, the dashboard's form and stored scenarios all read
that declaration.
"""

import re
from dataclasses import dataclass
from typing import Any, Literal, Self, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from solver.model.errors import InputError


@dataclass(frozen=True)
class Setting:
    """What a form or a command line needs to know about one setting."""

    name: str
    label: str
    help: str
    default: Any
    kind: Any
    """The setting's type annotation."""
    unit: str
    low: float | None
    high: float | None
    """The smallest and largest values allowed, for a number."""
    flag: str
    advanced: bool
    """Whether the form puts it under "Advanced"."""

    @property
    def choices(self) -> tuple[str, ...]:
        """Return the values to choose from, or nothing if the setting is not a choice."""
        return get_args(self.kind) if get_origin(self.kind) is Literal else ()

    @property
    def is_whole(self) -> bool:
        """Return whether the setting takes a whole number."""
        return self.kind in (int, int | None)

    @property
    def is_number(self) -> bool:
        return self.is_whole or self.kind in (float, float | None)


def setting(
    default: Any,
    label: str,
    help_text: str,
    *,
    unit: str = "",
    between: tuple[float, float] | tuple[None, None] = (None, None),
    flag: str = "",
    advanced: bool = False,
) -> Any:
    """Declare one user setting, with its default and its texts, in a `Settings` class.

    The `label` must fit the dashboard's sidebar. The `help_text` must make sense without the label,
    since `--help` shows it alone. `between` gives the smallest and largest values allowed. `flag`
    is the command-line flag without its dashes, and defaults to the field's name.
    """
    low, high = between
    extra: dict[str, Any] = {
        "unit": unit,
        "low": low,
        "high": high,
        "flag": flag,
        "advanced": advanced,
    }
    return Field(
        default=default,
        title=label,
        description=help_text,
        ge=low,
        le=high,
        json_schema_extra=extra,
    )


def split_numbers(value: Any, form: str) -> Any:
    """Split text such as "200:10:1" into its parts. Any value that is not text is returned as is.

    Raise `ValueError` unless there are as many parts as in `form`, a pattern such as "Q:C:T".
    """
    if not isinstance(value, str):
        return value
    parts = re.split(r"[:,\s]+", value.strip())
    if len(parts) != len(re.split("[:,]", form)):
        raise ValueError(f"write it as {form}")
    return parts


class Settings(BaseModel):
    """An immutable group of settings that refuses bad values with an `InputError`."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    def __init__(self, **values: Any) -> None:
        try:
            super().__init__(**values)
        except ValidationError as error:
            problems = (self._error_message(details, values) for details in error.errors())
            raise InputError(*dict.fromkeys(problems)) from None

    def replace(self, **values: Any) -> Self:
        """Return a validated copy with these values changed."""
        return type(self)(**{**dict(self), **values})

    @classmethod
    def describe(cls) -> dict[str, Setting]:
        """Map each setting's name to its label, help text, default, range and flag."""
        descriptions = {}
        for name, field in cls.model_fields.items():
            assert isinstance(field.json_schema_extra, dict)
            extra: dict[str, Any] = dict(field.json_schema_extra)
            extra["flag"] = "--" + (extra["flag"] or name).replace("_", "-")
            descriptions[name] = Setting(
                name=name,
                label=field.title or "",
                help=field.description or "",
                default=field.default,
                kind=field.annotation,
                **extra,
            )
        return descriptions

    @classmethod
    def _error_message(cls, details: Any, values: dict[str, Any]) -> str:
        """Turn one of Pydantic's validation errors for these `values` into a plain sentence."""
        reason = str(details["msg"]).removeprefix("Value error, ")
        reason = reason.replace("Input should", "it must")
        if not details["loc"]:
            return reason
        name = details["loc"][0]
        declared = cls.describe().get(name)
        if declared is None:
            return f'There is no setting "{name}".'
        if declared.low is not None and declared.high is not None:
            number = "a whole number" if declared.is_whole else "a number"
            reason = f"it must be {number} from {declared.low:,} to {declared.high:,}"
        given = "empty" if values[name] in (None, "") else f'"{values[name]}"'
        return f"{declared.label} cannot be {given}: {reason}."
