"""The pages on the navigation rail. One with several tabs or panels has a folder."""
