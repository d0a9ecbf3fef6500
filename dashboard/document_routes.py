"""The addresses of the slides, and of documents in the making."""

import io
import json
from urllib.parse import urlencode

from flask import Blueprint, Response, current_app, jsonify, request, send_file

from dashboard.report.board import slides
from dashboard.report.briefing import fewest_sentence
from dashboard.report.subject import Subject
from dashboard.routes import gone
from dashboard.running.printing import Job, Printer
from dashboard.session import View, subject_of
from solver import InputError

document_routes = Blueprint("documents", __name__)
document_routes.register_error_handler(InputError, gone)


@document_routes.after_request
def keep_nowhere(response: Response) -> Response:
    response.headers["Cache-Control"] = "no-store"
    return response


def printer() -> Printer:
    current: Printer = current_app.extensions["printer"]
    return current


def slides_url(view: View, baseline: str, *, show_stops: bool) -> str:
    """`baseline` is there only so that the address changes with it."""
    query = {"view": json.dumps(view), "stops": int(show_stops), "baseline": baseline}
    return f"/_slides?{urlencode(query)}"


@document_routes.get("/_slides")
def slide_page() -> Response:
    return Response(slides(_subject_asked_for()), mimetype="text/html")


@document_routes.get("/_slides/fewest")
def slide_bound() -> Response:
    """What those slides would now say of the lower bound, which is proven after they are made."""
    return Response(fewest_sentence(_subject_asked_for()), mimetype="text/plain")


@document_routes.get("/_printing/<token>")
def progress(token: str) -> Response:
    job = _job(token)
    return jsonify(percent=100 * job.done, ready=job.data is not None, error=job.error)


@document_routes.delete("/_printing/<token>")
def cancel(token: str) -> Response:
    printer().jobs.pop(token, None)
    return Response(status=204)


@document_routes.get("/_printing/<token>/file")
def file(token: str) -> Response:
    job = _job(token)
    if job.data is None:
        raise InputError("That document is not ready.")
    return send_file(io.BytesIO(job.data), as_attachment=True, download_name=job.file_name)


def _subject_asked_for() -> Subject:
    return subject_of(json.loads(request.args["view"]), show_stops=request.args["stops"] == "1")


def _job(token: str) -> Job:
    if job := printer().jobs.get(token):
        return job
    raise InputError("That document is no longer kept. Export it again.")
