"""The HTTP routes outside Dash's callbacks, and the access checks on every request."""
