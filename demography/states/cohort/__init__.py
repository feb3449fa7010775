"""The cohort-component method: its engine, its inputs and the assumptions that change them."""
