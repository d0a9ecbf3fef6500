"""A map's credit, with the link that OpenStreetMap's license asks for."""

from html import escape

LINK = (
    '<a href="https://www.openstreetmap.org/copyright" target="_blank" rel="noreferrer">'
    "OpenStreetMap</a>"
)


def linked_credit(text: str) -> str:
    """HTML, in which all of the text but that name stays text."""
    return escape(text).replace("OpenStreetMap", LINK)
