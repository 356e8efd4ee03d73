"""CLSC Desktop: plans for allied closed-loop supply chains. Programs use `clsc_desktop.api`."""

__version__ = "1.1.0"
