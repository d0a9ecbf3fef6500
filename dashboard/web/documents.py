"""The addresses of the slides, and of documents in the making."""

import io
import json

from flask import Blueprint, Response, jsonify, request, send_file

from dashboard.jobs.documents import Printout
from dashboard.state.session import printer, report_data
from dashboard.web.routes import gone
from solver.model.errors import InputError
from solver.reports.board import slides
from solver.reports.briefing import fewest_sentence
from solver.reports.report_data import ReportData

document_routes = Blueprint("documents", __name__)
document_routes.register_error_handler(InputError, gone)


@document_routes.after_request
def keep_nowhere(response: Response) -> Response:
    response.headers["Cache-Control"] = "no-store"
    return response


@document_routes.get("/_slides")
def slide_page() -> Response:
    return Response(slides(_subject_asked_for()), mimetype="text/html")


@document_routes.get("/_slides/fewest")
def slide_bound() -> Response:
    """What those slides would now say of the lower bound, which is proven after they are made."""
    return Response(fewest_sentence(_subject_asked_for()), mimetype="text/plain")


@document_routes.get("/_printing/<token>")
def progress(token: str) -> Response:
    printout = _printout(token)
    return jsonify(
        percent=100 * printout.done, ready=printout.data is not None, error=printout.error
    )


@document_routes.delete("/_printing/<token>")
def cancel(token: str) -> Response:
    printer().printouts.pop(token, None)
    return Response(status=204)


@document_routes.get("/_printing/<token>/file")
def file(token: str) -> Response:
    printout = _printout(token)
    if printout.data is None:
        raise InputError("That document is not ready.")
    return send_file(
        io.BytesIO(printout.data), as_attachment=True, download_name=printout.file_name
    )


def _subject_asked_for() -> ReportData:
    return report_data(json.loads(request.args["view"]), show_stops=request.args["stops"] == "1")


def _printout(token: str) -> Printout:
    if printout := printer().printouts.get(token):
        return printout
    raise InputError("That document is no longer kept. Export it again.")
