"""The methods of a planning study: growth curves, and the design population."""
