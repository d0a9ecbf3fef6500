"""Command-line options made from the declared settings."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from solver.cli.terminal import tell
from solver.model.district import District
from solver.model.errors import InputError
from solver.model.plan import Plan
from solver.model.rules import PRESETS, Rules
from solver.model.search import USUAL_KEEP_MINUTES, WEIGHT_FORMS, Search
from solver.model.settings import Setting, Settings
from solver.model.wording import counted

Callback = Callable[..., Any]
PATH = click.Path(path_type=Path)

INPUT_OPTIONS = (
    click.argument("inputs", metavar="INPUT...", nargs=-1, required=True, type=PATH),
    click.option(
        "--column",
        "columns",
        multiple=True,
        metavar="[FILE:]FIELD=HEADING",
        help="Say which column holds a field, as in students=Kids. It may be repeated.",
    ),
    click.option(
        "--streets", type=PATH, metavar="FILE.osm.pbf", help="Drive on this OpenStreetMap extract."
    ),
    click.option(
        "--closures", type=PATH, metavar="FILE.geojson", help="Streets and areas to keep out of."
    ),
    click.option("--roster", is_flag=True, help="Each row of the stops file is one student."),
    click.option("--skip-bad-rows", is_flag=True, help="Go on without the rows that are refused."),
    click.option("--swap-coordinates", is_flag=True, help="Swap latitude and longitude."),
    click.option("--encoding", metavar="NAME", help="The code page of text that is not Unicode."),
)


def input_options(command: Callback) -> Callback:
    for option in reversed(INPUT_OPTIONS):
        command = option(command)
    return command


def district_from(options: dict[str, Any], rules: Rules) -> District:
    from solver.io.closures import close_streets
    from solver.io.plan_folder import read_plan
    from solver.io.reading import Choices, read_paths
    from solver.io.reading.completeness import ColumnsError
    from solver.io.reading.reader import RowsError
    from solver.travel.streets.extract import add_streets

    if unpaired := [text for text in options["columns"] if "=" not in text]:
        raise InputError(f'--column cannot be "{unpaired[0]}": write it as FIELD=HEADING.')
    choices = Choices(
        dict(text.split("=", 1) for text in options["columns"]),
        period=rules.period,
        **{
            name: options[name]
            for name in ("roster", "skip_bad_rows", "swap_coordinates", "encoding")
        },
    )
    try:
        district = read_paths(options["inputs"], choices)
    except RowsError as error:
        way_out = (
            f"Put that right, or add --skip-bad-rows to go on without {counted(error.rows, 'row')}."
        )
        raise InputError(*error.problems, way_out) from None
    except ColumnsError as error:
        way_out = (
            "To say which column is which, add --column FIELD=HEADING; for a roster, --roster."
        )
        raise InputError(*error.problems, way_out) from None
    if options["rules_from"]:
        district = district.with_streets(read_plan(options["rules_from"]).district.streets)
    if options["streets"]:
        tell(["Reading the streets..."])
        district = add_streets(district, options["streets"])
    return close_streets(district, options["closures"]) if options["closures"] else district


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
    if not any(
        (t.school, v.stop) in district.stop_places for _, t in plan.trips() for v in t.visits
    ):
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
