"""The open document, undo and the worker threads. Qt, but no widgets."""
