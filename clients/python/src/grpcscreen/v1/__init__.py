"""The contract's own messages, for what the rest of the package does not wrap."""
