"""The one form that the stages know: trips leave their school.

A morning is an afternoon with time running backwards and travel times transposed.
"""
