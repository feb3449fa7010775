"""From a grid of text to tables: one module for each layout that Povo knows."""
