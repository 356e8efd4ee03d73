"""One plan by one method, with all that it needs first, such as the pay-off table."""
