"""Take one child out of a scenario for good. Nobody else's stop, bus or time changes."""
