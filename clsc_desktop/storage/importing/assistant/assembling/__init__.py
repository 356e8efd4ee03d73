"""Makes one network of the ticked ranges, and adds what they imply."""
