"""The routes of a school's page, which is plain HTML so that it works on any phone."""

from flask import Blueprint, Response, render_template, request

from dashboard.access import NotAllowedError, Right
from dashboard.school_view import record_printing, school_stamp, school_view
from dashboard.state.session import workspace
from dashboard.web.sessions import is_shared
from solver.model.errors import InputError

school_routes = Blueprint("school", __name__, template_folder="templates")


@school_routes.errorhandler(InputError)
def show_problem(error: InputError) -> tuple[str, int]:
    """Answer with a page that says why the school cannot be shown."""
    status = 403 if isinstance(error, NotAllowedError) else 404
    return _render(problem=str(error)), status


@school_routes.get("/school")
def get_school_page() -> str:
    """Return a school's page. Its query string may name a district, a school and a schedule.

    A schedule holds only with today's `date`, so a page that is left open drops it at midnight.
    """
    today = workspace().today()
    is_for_today = request.args.get("date") == today.isoformat()
    district_id = request.args.get("district", type=int)
    # The stamp is read first, so that a change during the query makes the page load again.
    stamp = school_stamp(workspace(), district_id)
    special_day = request.args.get("schedule") if is_for_today else None
    view = school_view(workspace(), district_id, request.args.get("school"), special_day)
    return _render(view=view, stamp=stamp, today=today)


@school_routes.get("/school/stamp")
def get_school_stamp() -> Response:
    """Return a value that changes when a school's page should be loaded again."""
    stamp = school_stamp(workspace(), request.args.get("district", type=int))
    return Response(stamp, mimetype="text/plain")


@school_routes.post("/school/printed")
def note_printing() -> tuple[str, int]:
    """Record that the page of the school in the query string has been printed."""
    district_id = request.args.get("district", type=int)
    record_printing(workspace(), district_id, request.args.get("school", ""))
    return "", 204


def _render(**values: object) -> str:
    person = workspace().person
    header = {"person": person, "has_dashboard": person.may(Right.READ), "is_shared": is_shared()}
    return render_template("school.html", **header, **values)
