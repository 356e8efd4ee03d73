"""Single LPs that answer something other than a search: previews, prices and diagnoses."""
