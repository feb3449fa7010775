"""Compare each figure with what is already known of its place.

This is selective editing (Hidiroglou and Berthelot, 1986): take a figure's ratio to another of the
same place, relative to the median ratio, and look first at those that move the most. Each module
says what is expected of one kind of figure, and `doubts.py` judges them all alike.
"""
