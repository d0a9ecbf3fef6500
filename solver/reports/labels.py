"""Names on a map, placed so that none covers another or leaves the picture."""

from itertools import product

from markupsafe import Markup

from solver.model.wording import shortened
from solver.reports.projection import Frame
from solver.reports.svg import text, text_width

MOST_LETTERS = 28


class Labels:
    def __init__(self, frame: Frame, size: float) -> None:
        self._frame, self.size = frame, size
        self._taken: list[tuple[float, float, float, float]] = []

    def claim(self, left: float, top: float, right: float, bottom: float) -> bool:
        """Take this room, if it is free."""
        inside = min(left, top, self._frame.width - right, self._frame.height - bottom) >= 0
        free = inside and all(
            right <= west or left >= east or bottom <= north or top >= south
            for west, north, east, south in self._taken
        )
        if free:
            self._taken.append((left, top, right, bottom))
        return free

    def reserve(self, x: float, y: float, radius: float) -> None:
        """Keep names off a marker."""
        self._taken.append((x - radius, y - radius, x + radius, y + radius))

    def beside(self, name: str, x: float, y: float, radius: float) -> Markup:
        """A marker's name, on the first side with room, a little farther off, or else nowhere."""
        words, size = shortened(name, MOST_LETTERS), self.size
        half = text_width(words, size) / 2
        sides = (0, -1), (0, 1), (1, 0), (-1, 0), (1, -1), (-1, -1), (1, 1), (-1, 1)
        for gap, (across, down) in product((radius + 1, radius + size), sides):
            middle, level = x + across * (half + gap * (not down)), y + down * (gap + 0.6 * size)
            if self.claim(middle - half, level - 0.55 * size, middle + half, level + 0.55 * size):
                anchor = ("middle", "start", "end")[across]
                at = words, middle - across * half, level + 0.33 * size, size, anchor
                halo = text(*at, font_weight=600, stroke="#fff", stroke_width=size / 3.5)
                return halo + text(*at, font_weight=600)
        return Markup()
