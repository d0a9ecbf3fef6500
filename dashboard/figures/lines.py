"""One line of the side panel or of a dialog, as the JSON that `assets/selection.js` draws."""

from typing import Any

Line = dict[str, Any]
Control = dict[str, Any]
"""A button or menu on a line: its "label", and what it does, such as the "edit" that it sends."""


def line(kind: str, *cells: str, **properties: Any) -> Line:
    """Describe one line of a panel as a dictionary, for the browser to draw.

    `kind` is its CSS class, and `cells` are its pieces of text. Optional `properties` include
    `controls` (its buttons and menus), `select` or `go` (what a click selects or goes to), `lines`
    (lines that fold under it), `group` (lines drawn inside it), `color` (its swatch), `current`
    (whether it is highlighted), and `close` and `zoom` (which add those buttons).
    """
    return {"kind": kind, "cells": cells, **properties}
