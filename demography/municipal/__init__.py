"""Share a state out among its municipalities.

The censuses are adjusted to the state (`adjustment`) and put through a release (`calibration`),
which gives the `bases`. One of the `methods` shares the state out from them, and its errors at
earlier censuses give the bands (`intervals`). `retrace` redoes one place's sums for `povo explain`.
"""
