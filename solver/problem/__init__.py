"""A district as the arrays that the stages work on, and a plan from their result.

The stages know one form only: trips leave their school. A morning is an afternoon with time running
backwards and travel times transposed.
"""
