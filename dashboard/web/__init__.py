"""HTTP routes outside Dash's callbacks, and the guard on every request."""
