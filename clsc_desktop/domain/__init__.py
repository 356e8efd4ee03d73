"""What the planner's data means, with no file, solver or window in sight.

The folders hold the data in its stages. Beside them are the options of a solve, and its plan.
"""
