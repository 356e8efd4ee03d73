"""One plan in tables and sentences, for the window, the terminal and the reports alike."""
