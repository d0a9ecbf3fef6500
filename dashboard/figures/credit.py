"""A map's credit, with the link that OpenStreetMap's license asks for."""

from html import escape

OPENSTREETMAP_LINK = (
    '<a href="https://www.openstreetmap.org/copyright" target="_blank" rel="noreferrer">'
    "OpenStreetMap</a>"
)


def linked_credit(text: str) -> str:
    """Return a map's credit as escaped HTML, with "OpenStreetMap" linked to its copyright page."""
    return escape(text).replace("OpenStreetMap", OPENSTREETMAP_LINK)
