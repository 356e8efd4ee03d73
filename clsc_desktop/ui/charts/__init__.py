"""Charts, all drawn with pyqtgraph."""
