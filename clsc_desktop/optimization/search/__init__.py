"""How a question is solved. Only this package imports highspy.

The files here order the steps, and keep the best plan and the bound. The folders hold the steps.
"""
