"""One network from the files of several companies. `merger.merge` takes the steps in order.

Each company's cost alone, in the merged network, is what it is in its own file. Only a partner's
site, which is open to all, may lower it, and only an answer of the planner's may change it.
"""
