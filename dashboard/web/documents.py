"""The routes that serve the slides, and documents that are being made."""

import io
import json

from flask import Blueprint, Response, jsonify, request, send_file

from dashboard.jobs.documents import Printout
from dashboard.state.session import printer, report_data
from dashboard.web.routes import not_found_response
from solver.model.errors import InputError
from solver.reports.board import slides
from solver.reports.briefing import fewest_buses_sentence
from solver.reports.report_data import ReportData

document_routes = Blueprint("documents", __name__)
document_routes.register_error_handler(InputError, not_found_response)


@document_routes.after_request
def forbid_caching(response: Response) -> Response:
    """Tell the browser not to store a copy of the response."""
    response.headers["Cache-Control"] = "no-store"
    return response


@document_routes.get("/_slides")
def get_slides() -> Response:
    """Return the school board's slides for the requested plan, as an HTML page."""
    return Response(slides(_requested_report_data()), mimetype="text/html")


@document_routes.get("/_slides/fewest")
def get_lower_bound_sentence() -> Response:
    """Return the school board slides' sentence about the fewest buses possible, as plain text.

    That lower bound may be proven after the slides are made, so they fetch this to stay current.
    """
    return Response(fewest_buses_sentence(_requested_report_data()), mimetype="text/plain")


@document_routes.get("/_printing/<token>")
def get_document_progress(token: str) -> Response:
    """Return JSON that says how far along a document is, whether it is ready, and any error."""
    printout = _require_printout(token)
    return jsonify(
        percent=100 * printout.fraction_done, ready=printout.data is not None, error=printout.error
    )


@document_routes.delete("/_printing/<token>")
def cancel_document(token: str) -> Response:
    """Stop making a document, and drop it from memory."""
    printer().printouts.pop(token, None)
    return Response(status=204)


@document_routes.get("/_printing/<token>/file")
def download_document(token: str) -> Response:
    """Return a finished document as a file download."""
    printout = _require_printout(token)
    if printout.data is None:
        raise InputError("That document is not ready yet.")
    return send_file(
        io.BytesIO(printout.data), as_attachment=True, download_name=printout.file_name
    )


def _requested_report_data() -> ReportData:
    """Gather the data for slides about the plan that the request's query string names."""
    return report_data(json.loads(request.args["view"]), show_stops=request.args["stops"] == "1")


def _require_printout(token: str) -> Printout:
    """Return the document with this token. Raise `InputError` if it is no longer in memory."""
    if printout := printer().printouts.get(token):
        return printout
    raise InputError("That document is no longer available. Export it again.")
