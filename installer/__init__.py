"""Sets the program up from a checkout, and builds its installers."""
