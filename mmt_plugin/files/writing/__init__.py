"""Put outputs in place without harming any other file."""
