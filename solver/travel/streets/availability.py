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
            "not installed on this computer. It is available for 64-bit Windows, for Macs with "
            "Apple silicon and for Linux on x86-64."
        )
    return None
