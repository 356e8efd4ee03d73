"""The table schema, the network, its checks, and plans."""
