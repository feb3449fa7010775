"""What every flow has in common: its settings made ready, its log and its failures."""
