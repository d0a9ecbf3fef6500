"""A proven lower bound on the fleet, and what it holds for."""

import hashlib
import json
from dataclasses import dataclass

from solver.model.district import District
from solver.model.rules import Rules


@dataclass(frozen=True, slots=True)
class Bound:
    buses: int
    premises: str
    """A digest of the data and rules, so that it is never claimed for others."""


def premises_of(district: District, rules: Rules) -> str:
    """Names and the yard change no bound.

    Defaults are left out, so that a rule added later keeps the digest. A change to a rule's default
    must therefore clear the stored bounds.
    """
    periods = rules.periods(district)
    schools = [
        (
            own.id,
            own.x,
            own.y,
            own.max_ride_minutes,
            *(rules.window(own, period) for period in periods),
        )
        for own in district.served_schools
    ]
    stops = [(own.school, own.x, own.y, own.students) for own in district.stops]
    streets = district.streets and district.streets.digest
    chosen = rules.model_dump(exclude_defaults=True, exclude={"yard", "period"})
    facts = [periods, district.geographic, streets, schools, stops, chosen]
    # Reading every number back as a float makes 5 and 5.0 one text.
    text = json.dumps(json.loads(json.dumps(facts), parse_int=float), sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()


PROOF_SECONDS = 60
