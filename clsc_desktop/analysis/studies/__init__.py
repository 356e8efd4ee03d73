"""The shape of an answer that takes many plans, and the kinds that any network can have.

Those on allies and on risk have folders of their own.
"""
