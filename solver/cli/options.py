"""Command-line options made from the declared settings."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from solver.model.district import District
from solver.model.errors import InputError
from solver.model.plan import Plan
from solver.model.rules import PRESETS, Rules
from solver.model.search import USUAL_KEEP_MINUTES, WEIGHT_FORMS, Search
from solver.model.settings import Setting, Settings

Callback = Callable[..., Any]
PATH = click.Path(path_type=Path)


def rules_options(command: Callback) -> Callback:
    command = settings_options(Rules, command)
    command = click.option(
        "--rules-from",
        type=PATH,
        metavar="PLAN_DIR",
        help="Start from that plan's rules and streets.",
    )(command)
    return click.option(
        "--preset", type=click.Choice(list(PRESETS)), help="Start from a named set of rules."
    )(command)


def search_options(command: Callback) -> Callback:
    return settings_options(Search, command)


def rules_from(options: dict[str, Any]) -> Rules:
    from solver.io.plan_folder import read_plan

    base = read_plan(options["rules_from"]).rules if options["rules_from"] else Rules()
    return base.replace(**{**PRESETS.get(options["preset"], {}), **given(Rules, options)})


def search_from(options: dict[str, Any]) -> Search:
    usual: dict[str, Any] = {"keep_minutes": USUAL_KEEP_MINUTES} if options.get("keep") else {}
    return Search(**usual | given(Search, options))


keep_option = click.option(
    "--keep",
    type=PATH,
    metavar="PLAN_DIR|VISITS_CSV",
    help=f"Today's plan, whose routes are to be kept. The keep weight is then {USUAL_KEEP_MINUTES} "
    "unless you set it.",
)


def plan_to_keep(options: dict[str, Any], district: District, rules: Rules) -> Plan | None:
    from solver.io.plan_folder import read_plan
    from solver.io.tables import Source
    from solver.io.visits import read_visits

    if (path := options["keep"]) is None:
        if search_from(options).keep_minutes:
            raise InputError("--keep-weight needs today's plan: add --keep PLAN_DIR or VISITS_CSV.")
        return None
    is_table = not path.is_dir() and path.suffix.lower() != ".json"
    plan = read_visits(Source.load(path), district, rules) if is_table else read_plan(path).plan
    if not any(t.stop_of(v) in district.stop_places for _, t in plan.trips() for v in t.visits):
        raise InputError(
            f"{path}: it has none of this district's stops, so there is nothing to keep."
        )
    return plan


def given(group: type[Settings], options: dict[str, Any]) -> dict[str, Any]:
    return {name: options[name] for name in group.model_fields if options.get(name) is not None}


def settings_options(group: type[Settings], command: Callback) -> Callback:
    """Values stay text, since the settings check them and explain a refusal."""
    for about in reversed(group.describe().values()):
        help_text = f"{about.help}  {_default(about)}"
        if about.kind is bool:
            flags = f"{about.flag}/--no-{about.flag[2:]}"
            option = click.option(flags, about.name, default=None, help=help_text)
        else:
            option = click.option(about.flag, about.name, metavar=_metavar(about), help=help_text)
        command = option(command)
    return command


def _metavar(about: Setting) -> str:
    if about.is_number:
        return {"min": "MINUTES", "s": "SECONDS", "$": "DOLLARS", "ft": "FEET", "lb": "POUNDS"}.get(
            about.unit, about.unit.upper() or "N"
        )
    return "|".join(about.choices) or WEIGHT_FORMS.get(about.name, "LAT,LON")


def _default(about: Setting) -> str:
    if about.default is None:
        return ""
    parts = about.default if isinstance(about.default, tuple) else [about.default]
    return f"[default: {':'.join(map(str, parts))}]"


out_option = click.option("--out", type=PATH, required=True, metavar="DIR", help="Where to write.")
