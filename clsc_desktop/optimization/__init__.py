"""The Pyomo model and the HiGHS driver. Only this package imports either."""
