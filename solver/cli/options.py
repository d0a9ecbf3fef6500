"""Command-line options made from the declared settings."""

from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any

import click

from solver.model.rules import PRESETS, Rules
from solver.model.search import USUAL_KEEP_MINUTES, WEIGHT_FORMS, Search
from solver.model.settings import Setting, Settings

Callback = Callable[..., Any]
PATH = click.Path(path_type=Path)
UNIT_NAMES = {
    "min": "MINUTES",
    "s": "SECONDS",
    "$": "DOLLARS",
    "mi": "MILES",
    "ft": "FEET",
    "lb": "POUNDS",
}


def rules_options(command: Callback) -> Callback:
    """Add a flag for each rule to a command, with `--rules-from` and `--preset`."""
    command = settings_options(Rules, command)
    command = click.option(
        "--rules-from",
        type=PATH,
        metavar="PLAN_DIR",
        help="Use the rules and streets of a saved plan. Other flags override them.",
    )(command)
    return click.option(
        "--preset",
        type=click.Choice(list(PRESETS)),
        help="Use the rules of a published benchmark. Other flags override them.",
    )(command)


def search_options(command: Callback) -> Callback:
    """Add a flag for each search setting to a command."""
    return settings_options(Search, command)


def rules_from(options: dict[str, Any]) -> Rules:
    """Build the routing rules from the command line's flags.

    A flag overrides `--preset`, which overrides the rules of the saved plan in `--rules-from`.
    """
    from solver.io.plan_folder import read_plan_unchecked

    base = read_plan_unchecked(options["rules_from"]).rules if options["rules_from"] else Rules()
    return base.replace(**{**PRESETS.get(options["preset"], {}), **given(Rules, options)})


def search_from(options: dict[str, Any]) -> Search:
    """Build the solver's search settings from the command line's flags.

    If `--keep` names a plan to stay close to, the penalty for differing from it (`keep_minutes`)
    defaults to `USUAL_KEEP_MINUTES`.
    """
    usual: dict[str, Any] = {"keep_minutes": USUAL_KEEP_MINUTES} if options.get("keep") else {}
    return Search(**usual | given(Search, options))


keep_option = click.option(
    "--keep",
    type=PATH,
    metavar="PLAN_DIR|ROUTES",
    help="Your current plan, which the new plan should stay close to: a plan folder, or routes as "
    f"for `import`. --keep-weight then defaults to {USUAL_KEEP_MINUTES}.",
)


def given(group: type[Settings], options: dict[str, Any]) -> dict[str, Any]:
    """Return the values given as flags for one class of settings (`group`), by name."""
    return {name: options[name] for name in group.model_fields if options.get(name) is not None}


def settings_options(
    group: type[Settings], command: Callback, only: Collection[str] = ()
) -> Callback:
    """Add a flag to a command for each setting in `group`, a settings class such as `Rules`.

    The values stay text, because the settings check them and explain what is wrong. If `only`
    names any settings, the others get no flag.
    """
    for setting in reversed(group.describe().values()):
        if only and setting.name not in only:
            continue
        help_text = f"{setting.help}  {_default_note(setting)}"
        if setting.kind is bool:
            flags = f"{setting.flag}/--no-{setting.flag[2:]}"
            option = click.option(flags, setting.name, default=None, help=help_text)
        else:
            option = click.option(
                setting.flag, setting.name, metavar=_metavar(setting), help=help_text
            )
        command = option(command)
    return command


def _metavar(setting: Setting) -> str:
    """Return the placeholder for a setting's value in the help, such as MINUTES."""
    if setting.is_number:
        return UNIT_NAMES.get(setting.unit, setting.unit.upper() or "N")
    if setting.name == "school_year":
        return "FIRST,LAST"
    if setting.name.endswith("_by_grade"):
        return "GRADES:MILES,..."
    return "|".join(setting.choices) or WEIGHT_FORMS.get(setting.name, "LAT,LON")


def _default_note(setting: Setting) -> str:
    """Return the help's note on a setting's default, or "" if it has none."""
    if setting.default is None:
        return ""
    if setting.kind is bool:
        return f"[default: {'on' if setting.default else 'off'}]"
    parts = setting.default if isinstance(setting.default, tuple) else [setting.default]
    return f"[default: {':'.join(map(str, parts))}]"


out_option = click.option(
    "--out", type=PATH, required=True, metavar="DIR", help="The folder to write to."
)
