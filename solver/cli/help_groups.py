"""The headings under which `--help` lists a command's flags, with the everyday ones first."""

from collections.abc import Sequence

import click

MOST_UNGROUPED_OPTIONS = 20
"""A command with no more options than this lists them under one heading."""

EVERYDAY = "Everyday options"
FLAGS_BY_HEADING = {
    EVERYDAY: (
        "--period --capacity --max-ride --on-time --streets --place-stops --same-bus --effort "
        "--seconds --update --repair"
    ),
    "Reading the files": (
        "--column --answer --choices --roster --skip-bad-rows --crs --plane-unit "
        "--swap-coordinates --encoding"
    ),
    "Students and their stops": (
        "--max-walk --walk-zone --max-walk-by-grade --walk-zone-by-grade --kindergarten-max-walk "
        "--kindergarten-walk-zone --max-stop-students --railroad-clearance --addresses --census "
        "--accept-close-matches "
        "--approved-stops --hazards --sidewalks --crossings"
    ),
    "Bell times and layovers": (
        "--earliest-arrival --latest-arrival --fixed-arrival --afternoon-wait --loading-minutes "
        "--spare --shift-bells --most-moved"
    ),
    "More rules": (
        "--share-trips --shared-wait --far-stop-allowance --ride-includes-boarding --yard "
        "--bus-cost --aide-cost --rules-from --preset"
    ),
    "Driving on streets": (
        "--closures --curb-side --avoid-motorways --avoid-motorways-with-students --road-delays "
        "--traffic-factor --am-traffic-factor --pm-traffic-factor --top-speed --drive-on "
        "--bus-height --bus-width --bus-length --bus-weight --school-year"
    ),
    "Driving times without streets": "--speed --detour-factor --distance",
    "Time at stops and schools": (
        "--stop-seconds --stop-seconds-per-student --school-seconds "
        "--school-seconds-per-student --wheelchair-seconds"
    ),
    "Prices for the yearly cost": "--cost-per-bus --cost-per-mile --school-days",
    "Weights and priorities": "--alpha --gamma --ride-weight --buses --keep --keep-weight",
    "Running the solver": "--iterations --seed --threads --until --runs --matching",
    "Tuning how trips are improved (rarely needed)": (
        "--beta-stops --beta-students --beta-distance --beta-time --noise --neighbours "
        "--start-temperature --end-temperature --cooling --idle-sweeps --tabu-tenure "
        "--scheduling-rounds"
    ),
}
"""Each heading with its flags, in the order in which they are printed."""


def grouped_options(options: Sequence[click.Option]) -> dict[str, list[click.Option]]:
    """Sort a command's options under the headings of its help.

    An option that no heading lists is the command's own, such as `--out`, and so comes first.
    """
    if len(options) <= MOST_UNGROUPED_OPTIONS:
        return {"Options": list(options)}
    remaining = {option.opts[-1]: option for option in options}
    groups = {
        heading: [remaining.pop(flag) for flag in flags.split() if flag in remaining]
        for heading, flags in FLAGS_BY_HEADING.items()
    }
    help_option = remaining.pop("--help")
    groups[EVERYDAY] = [*remaining.values(), *groups[EVERYDAY], help_option]
    return {heading: members for heading, members in groups.items() if members}
