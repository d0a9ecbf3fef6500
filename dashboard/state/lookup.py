"""Find the issued plan that a page shows for a date."""

from datetime import date
from typing import NamedTuple

from dashboard.service import InService, Service
from dashboard.state.dates import TODAY, date_text, parse_date
from dashboard.storage.covers import Cover
from dashboard.storage.entries import ScenarioEntry
from solver.model.errors import InputError


class NotInServiceError(InputError):
    """No issue has started by the date that was looked up."""


class Lookup(NamedTuple):
    """What runs on one date, as a page has asked for it."""

    value: str
    """`TODAY`, or the date in ISO form."""
    day: date
    running: InService
    draft: ScenarioEntry
    """The scenario that takes the edits."""
    cover: Cover | None
    """The date's cover, if the page shows that in place of the regular plan."""

    @property
    def version(self) -> int:
        return (self.cover or self.running).version


def look_up(service: Service, district_id: int, value: str, *, shows_cover: bool = False) -> Lookup:
    """Look up `TODAY` or an ISO date. Raise `NotInServiceError` if no plan is in service then."""
    day = service.today() if value == TODAY else parse_date(value)
    running, draft = service.on(district_id, day), service.draft(district_id)
    if running and draft:
        return Lookup(value, day, running, draft.entry, running.cover if shows_cover else None)
    if issues := service.issues(district_id):
        first = date_text(issues[0].starts)
        raise NotInServiceError(
            f"No plan is in service on {date_text(day)}. The first one starts on {first}."
        )
    raise NotInServiceError("No plan has been issued yet. Open a plan, and press Issue.")
