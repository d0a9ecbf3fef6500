"""Work that goes on in a process of its own, and reports through the workspace."""
