"""Reach a dashboard's server from a script."""

import requests


def connect(link: str) -> tuple[str, requests.Session]:
    """Return the address in the link that a server printed, and a client that sends its token."""
    url, token = link.split("?token=")
    session = requests.Session()
    session.headers["Authorization"] = f"Bearer {token}"
    return url, session
