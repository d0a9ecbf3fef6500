"""The reader's first step: look at the tables, and suggest what each table and column holds."""
