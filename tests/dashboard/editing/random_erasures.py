"""The stateful test's erasure, and what must hold in every version after it."""

import os
from unittest.mock import patch

from dashboard.erasing import erase_child, find_children
from solver import InputError
from solver.evaluation.assignments import journeys
from solver.evaluation.printed_times import with_printed_times
from solver.io.serialization import serialize
from tests.dashboard.editing.week_checks import every_date, on_date
from tests.dashboard.searching import places_of


def erase_and_check(workspace, student):
    """Erase a student. Return what each version's stored bytes have become, by the old bytes."""
    children = find_children(workspace, student.title)
    [records] = (each.records for each in children if student in each.records)
    keys, before = {record.key for record in records}, all_versions(workspace)
    try:
        # The street cache that other tests share would take long to build again.
        with patch.dict(os.environ, BELLROUTE_CACHE=str(workspace.folder / "cache")):
            erase_child(workspace, [student.key])
    except InputError:
        assert len(before[-1].district.students_by_key) == 1
        return {}
    after = all_versions(workspace)
    assert places_of([f'"{key}"' for key in keys], workspace.folder) == {}
    for old, new in zip(before, after, strict=True):
        if new.has_plan:
            for date in every_date(old, new):
                rides, new_rides = (told_rides(each, date) for each in (old, new))
                assert new_rides == {key: rides[key] for key in rides.keys() - keys}
    return dict(zip(map(serialize, before), map(serialize, after), strict=True))


def all_versions(workspace):
    """Load every version, in an order that an erasure keeps."""
    versions = map(workspace.versions.load, workspace.versions.rewriting().version_ids())
    return sorted(versions, key=lambda version: version.district.key)


def told_rides(scenario, date):
    """Return each student's stops, buses and times on a date, as their family is told them."""
    rides = {}
    for journey in journeys(on_date(with_printed_times(scenario), date)):
        stop = journey.stop and (journey.stop.id, journey.stop.x, journey.stop.y)
        times = {half: (ride.bus.id, round(ride.stop_time)) for half, ride in journey.rides.items()}
        rides.setdefault(journey.student.key, []).append((stop, times))
    return rides
