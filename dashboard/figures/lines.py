"""One line of the side panel or of a dialog, as the JSON that `assets/selection.js` draws."""

from typing import Any

Line = dict[str, Any]
Control = dict[str, Any]
"""A button or menu on a line: its "label", and what it does, such as the "edit" that it sends."""


def line(kind: str, *cells: str, **properties: Any) -> Line:
    """Build one line of a panel. `kind` is its CSS class, and `cells` are its pieces of text.

    The properties add behavior. `controls` are its buttons and menus. A click on it makes the
    selection `select`, or goes to the target `go`. `lines` fold under it, and `group` is drawn
    inside it. `color` is its swatch, `current` highlights it, and `close` and `zoom` add buttons.
    """
    return {"kind": kind, "cells": cells, **properties}
