"""A setting is declared once; the command line, the form and stored scenarios read that."""

import re
from dataclasses import dataclass
from typing import Any, Literal, Self, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from solver.model.errors import InputError


@dataclass(frozen=True)
class Setting:
    """What a form or a command line needs to know of one setting."""

    name: str
    label: str
    help: str
    default: Any
    kind: Any
    unit: str
    low: float | None
    high: float | None
    flag: str
    advanced: bool

    @property
    def choices(self) -> tuple[str, ...]:
        return get_args(self.kind) if get_origin(self.kind) is Literal else ()

    @property
    def is_whole(self) -> bool:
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
    """Declare a field of a `Settings` class."""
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
    """Read text such as "200:10:1" as the list that `form`, such as "Q:C:T", describes."""
    if not isinstance(value, str):
        return value
    parts = re.split(r"[:,\s]+", value.strip())
    if len(parts) != len(re.split("[:,]", form)):
        raise ValueError(f"write it as {form}")
    return parts


class Settings(BaseModel):
    """A frozen group of settings that refuses bad values with an `InputError`."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    def __init__(self, **values: Any) -> None:
        try:
            super().__init__(**values)
        except ValidationError as error:
            problems = (self._explain(fault, values) for fault in error.errors())
            raise InputError(*dict.fromkeys(problems)) from None

    def replace(self, **values: Any) -> Self:
        """A checked copy with some values changed."""
        return type(self)(**{**dict(self), **values})

    @classmethod
    def describe(cls) -> dict[str, Setting]:
        described = {}
        for name, field in cls.model_fields.items():
            assert isinstance(field.json_schema_extra, dict)
            extra: dict[str, Any] = dict(field.json_schema_extra)
            extra["flag"] = "--" + (extra["flag"] or name).replace("_", "-")
            described[name] = Setting(
                name,
                field.title or "",
                field.description or "",
                field.default,
                field.annotation,
                **extra,
            )
        return described

    @classmethod
    def _explain(cls, fault: Any, values: dict[str, Any]) -> str:
        reason = str(fault["msg"]).removeprefix("Value error, ").replace("Input should", "it must")
        if not fault["loc"]:
            return reason
        name = fault["loc"][0]
        about = cls.describe().get(name)
        if about is None:
            return f'There is no setting "{name}".'
        if about.low is not None and about.high is not None:
            number = "a whole number" if about.is_whole else "a number"
            reason = f"it must be {number} from {about.low:,} to {about.high:,}"
        given = "empty" if values[name] in (None, "") else f'"{values[name]}"'
        return f"{about.label} cannot be {given}: {reason}."
