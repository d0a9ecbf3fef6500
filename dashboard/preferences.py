"""The planner's preferences for the dashboard. None of them changes a plan."""

from pydantic import field_validator

from solver.evaluation.display import Display
from solver.model.bound import PROOF_SECONDS
from solver.model.settings import setting

WEB_SCHEMES = ("https://", "http://")


class Preferences(Display):
    """The display settings, plus those that only the dashboard has."""

    bound_seconds: float = setting(
        PROOF_SECONDS,
        "Time to prove the fewest buses",
        "After a solve, how long to spend proving the minimum number of buses that any plan needs. "
        "Enter 0 to turn this off.",
        unit="s",
        between=(0, 86_400),
    )
    tiles: bool = setting(
        False,
        "Background map",
        "Show an online map behind the routes. The map server learns which area you are viewing, "
        "and nothing else.",
    )
    tile_url: str = setting(
        "https://tile.openstreetmap.org/{z}/{x}/{y}.png", "Background map tile URL", ""
    )
    tile_credit: str = setting("© OpenStreetMap contributors", "Background map credit", "")

    overpass_url: str = setting(
        "https://overpass-api.de/api/interpreter",
        "Street download URL",
        'The OpenStreetMap (Overpass) server that "Get streets for this area" downloads from.',
    )

    @field_validator("overpass_url")
    @classmethod
    def _require_web_address(cls, url: str) -> str:
        """Return the URL, or raise `ValueError` if it is not an HTTP or HTTPS address."""
        if not url.startswith(WEB_SCHEMES):
            raise ValueError("it must be a web address that starts with https:// or http://")
        return url

    @field_validator("tile_url")
    @classmethod
    def _require_tile_template(cls, url: str) -> str:
        """Return the URL, or raise `ValueError` unless it is a web address for map tiles."""
        has_placeholders = all(placeholder in url for placeholder in ("{z}", "{x}", "{y}"))
        if not url.startswith(WEB_SCHEMES) or not has_placeholders:
            raise ValueError("it must be a web address with {z}, {x} and {y} in it")
        return url
