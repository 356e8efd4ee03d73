"""How it is solved: HiGHS, and the steps around it. Only this package imports highspy."""
