"""The What-if page: its sliders, sensitivity curves and frontier."""
