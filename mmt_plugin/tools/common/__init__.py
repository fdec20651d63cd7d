"""What the tools share: options, the reading of inputs, and reports."""
