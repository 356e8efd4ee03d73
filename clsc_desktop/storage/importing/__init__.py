"""From sheets as people keep them to the clean tables."""
