"""The linear programs that the steps work on, and HiGHS, which solves them."""
