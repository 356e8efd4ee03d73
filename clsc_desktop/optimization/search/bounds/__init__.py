"""Dual bounds and valid inequalities. A fault here makes a false proof."""
