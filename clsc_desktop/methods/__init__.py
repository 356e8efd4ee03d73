"""The pay-off table, the compromise methods and sweeps."""
