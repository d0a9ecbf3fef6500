"""The reader's second step: build a district from tables whose columns have been mapped."""
