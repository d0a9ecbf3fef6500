"""Read a district's files, and write plans as files."""
