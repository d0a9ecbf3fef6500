"""Doubt a result that is possible, but that no real district has."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from solver.io.reading.account import Account, rows_text
from solver.io.reading.coordinates import NARROWEST_METERS
from solver.io.reading.school_values import USUAL_BELLS
from solver.io.reading.values import HOUR, quoted
from solver.model.district import PERIOD_NAMES, District, LengthUnit
from solver.model.outliers import far_places
from solver.model.units import METERS
from solver.model.wording import clock, counted, listed, riders_text

METERS_A_DEGREE = 111_195
WIDEST_METERS = 400_000
SHORTEST_DAY, LONGEST_DAY = 2 * HOUR, 11 * HOUR
MOST_USUAL_RIDERS = 70


def width_meters(district: District, usual_unit: LengthUnit) -> float:
    """The longer side of the box around its schools and stops, but for any far from the rest."""
    points = np.array(district.points)[~far_places(district)]
    sides = np.ptp(points, axis=0)
    if not district.geographic:
        return float(sides.max() * METERS[district.plane_unit or usual_unit])
    return float(
        METERS_A_DEGREE * max(sides[0] * np.cos(np.radians(points[:, 1].mean())), sides[1])
    )


def doubt_district(district: District, account: Account) -> None:
    for text in (
        *_far(district),
        *(() if district.roster and district.roster.unlocated else _width(district, account)),
        *_bells(district),
        *_riders(district),
    ):
        account.warn("doubt", text)
    if district.roster:  # its homes are not yet stops
        return
    alike = Counter((stop.school, stop.name, stop.x, stop.y) for stop in district.stops)
    if twice := [quoted(name) for (_, name, _, _), times in alike.items() if times > 1]:
        account.warn(
            "doubt", f"These stops come twice for one school, and count twice: {listed(twice)}."
        )
    served = set(district.served_schools)
    if idle := [quoted(school.name) for school in district.schools if school not in served]:
        account.warn(
            "left out", f"No stops are given for {listed(idle, 20)}, so no bus goes there."
        )
    calls = {
        (s.x, s.y, district.school(s.school).group or (s.school, s.id)) for s in district.stops
    }
    if crowded := [n for n in Counter(own[:2] for own in calls).values() if n > 1]:
        account.warn(
            "assumed",
            f"{sum(crowded):,} stops share {counted(len(crowded), 'place')}. All are served, and a "
            "click on the map lists every stop there.",
        )


def _far(district: District) -> Iterator[str]:
    schools, way = len(district.schools), -1 if district.geographic else 1
    for place in np.flatnonzero(far_places(district)).tolist():
        own = (
            f"School {quoted(district.name_at(place))}"
            if place < schools
            else f"Stop {quoted(district.stops[place - schools].id)}"
        )
        if place >= schools and (roster := district.roster):
            here = (r for r in roster.riders if r.place.point == district.points[place])
            rows = rows_text(rider.student.row for rider in here)
            yield f"The home in {rows} is far from all the others. Check its coordinates."
            continue
        yield (
            f"{own} is far from all the others, at "
            f"{', '.join(f'{v:g}' for v in district.points[place][::way])}. "
            "It is planned where it stands; check its coordinates."
        )


def _width(district: District, account: Account) -> Iterator[str]:
    meters = width_meters(district, account.choices.plane_unit)
    has_unit = district.geographic or district.plane_unit
    if meters > WIDEST_METERS:
        yield (
            f"The district is {meters / METERS['miles']:,.0f} miles across. Check its coordinates "
            "and their unit."
        )
    elif meters < NARROWEST_METERS and has_unit:
        yield (
            f"The district is only {meters / METERS['feet']:,.0f} feet across. Check its "
            "coordinates and their unit."
        )


def _bells(district: District) -> Iterator[str]:
    schools = district.served_schools
    for name, (earliest, latest) in USUAL_BELLS.items():
        bells = ((school, getattr(school, name)) for school in schools)
        if odd := [
            f"{quoted(school.name)} at {clock(bell)}"
            for school, bell in bells
            if bell is not None and not earliest <= bell <= latest
        ]:
            yield f"Few schools {name.removesuffix('_time')} at such a time: {listed(odd)}."
    if odd := [
        quoted(own.name)
        for own in schools
        if own.start_time
        and own.end_time
        and not SHORTEST_DAY <= own.end_time - own.start_time <= LONGEST_DAY
    ]:
        yield f"The day lasts under 2 hours, or over 11, at {listed(odd)}."


def _riders(district: District) -> Iterator[str]:
    timed = [p for p in PERIOD_NAMES if any(own.has_times(p) for own in district.served_schools)]
    am, pm = map(district.riders, PERIOD_NAMES)
    if len(timed) == 2 and min(am, pm) < 0.6 * max(am, pm):
        yield f"The periods are very unequal: {riders_text(am, pm)}."
    if len(timed) == 1 and am != pm and min(am, pm):
        other = PERIOD_NAMES["pm" if timed == ["am"] else "am"]
        yield f"Students are given for the {other}, but no bells, so it is not planned."
    usual = np.median([stop.students for stop in district.stops] or [0])
    if len(district.stops) > 3 and usual > MOST_USUAL_RIDERS:
        yield f"Half of the stops have {usual:,.0f} students or more. Is the right column counted?"
