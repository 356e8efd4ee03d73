"""Planning under uncertainty: the futures of a stress test, its record and its findings."""
