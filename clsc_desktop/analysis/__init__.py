"""All that is worked out from a network or a plan without solving.

`results` and `figures` are the record of one solve, which every folder here reads.
"""
