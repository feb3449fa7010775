"""Put counts and estimates on one map."""
