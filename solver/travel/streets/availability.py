"""Check whether this computer can route on streets."""

from functools import cache


@cache
def why_streets_are_off() -> str | None:
    """Return a message for the user if the street router is not installed, and otherwise None."""
    try:
        import valhalla  # noqa: F401
    except ImportError:
        return (
            "Driving times are estimated, not taken from streets, because Valhalla, a map tool, is "
            "not installed on this computer. Install Bellroute again with Python 3.12 or later to "
            "get it."
        )
    return None
