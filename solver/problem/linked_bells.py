"""Make the search move a school's sessions and shuttles whenever it moves the school's bells."""

import numpy as np

from solver.model.district import District
from solver.problem.arrays import Problem


def with_linked_bells(problem: Problem, district: District) -> Problem:
    """Join each school's entries, with those of its sessions and shuttles, in one ring of twins.

    They may then move only as far as every one of them may.
    """
    linked_ids = {school.main_school for school in district.schools if school.main_school}
    if not linked_ids:
        return problem
    schools = problem.schools.copy()
    real_ids = np.array([district.schools[place].real_id for place in schools["place"].tolist()])
    for school_id in linked_ids:
        ring = np.flatnonzero(real_ids == school_id)
        if len(ring) > 1:
            schools["twin"][ring] = np.roll(ring, -1)
            schools["least_shift"][ring] = schools["least_shift"][ring].max()
            schools["most_shift"][ring] = schools["most_shift"][ring].min()
    return problem._replace(schools=schools)
