"""The dialog that imports a range of any layout."""
