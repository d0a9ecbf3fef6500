"""Change the details that a district's office puts on its papers."""

from dashboard.storage import Workspace
from solver.model.errors import InputError
from solver.model.languages import LANGUAGE_NAMES
from solver.model.office import Office
from solver.reports.office_details import checked_office


def save_office(workspace: Workspace, district_id: int, office: Office) -> None:
    """Store the office's details for all of a district's plans, or raise `InputError`."""
    if district_id not in workspace.districts.entries():
        raise InputError("This district has been deleted. Choose another.")
    if office.language not in (None, *LANGUAGE_NAMES):
        raise InputError("Choose English or Spanish for the notices.")
    workspace.districts.set_office(district_id, checked_office(office))
