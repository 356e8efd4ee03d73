"""The checked network that the model is built from, and how the tables resolve into it."""
