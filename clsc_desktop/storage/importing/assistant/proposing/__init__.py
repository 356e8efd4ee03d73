"""Works out what each range of a file is, and whether to tick it."""
