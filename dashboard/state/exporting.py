"""Name each file that leaves the dashboard for what it holds, and record who took it."""

import re

from dashboard.state.session import printer, workspace
from solver.model.privacy import Privacy
from solver.reports.documents import Document
from solver.reports.report_data import ReportData

MOST_STEM_LETTERS = 80


def file_name(stem: str, extension: str, privacy: Privacy) -> str:
    """Build a file name that every operating system accepts, and that ends with any mark."""
    name = re.sub(r"[^\w-]+", "-", stem.replace("'", ""))[-MOST_STEM_LETTERS:].strip("-")
    return "-".join([name or "bellroute", *privacy.value.split()]) + f".{extension}"


def record_export(district_id: int, title: str, privacy: Privacy) -> None:
    """Put an export in the district's history, unless it holds nothing about students."""
    if privacy is not Privacy.PUBLIC:
        workspace().exports.record(district_id, f"{title} ({privacy.value})")


def start_document(district_id: int, document: Document, data: ReportData, stem: str) -> str:
    """Start making a document whose file's name begins with `stem`, and return its token."""
    privacy = document.privacy_with(data)
    record_export(district_id, document.title, privacy)
    return printer().start(document, data, file_name(stem, document.extension, privacy))
