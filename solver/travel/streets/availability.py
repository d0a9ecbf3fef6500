"""Whether this machine can route on streets."""

from functools import cache


@cache
def why_streets_are_off() -> str | None:
    try:
        import valhalla  # noqa: F401
    except ImportError:
        return (
            "Streets are off, so times are estimated: the Valhalla router is not installed. It "
            "exists for Linux on x86-64, for 64-bit Windows and for Apple silicon."
        )
    return None
