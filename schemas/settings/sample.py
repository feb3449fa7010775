"""The settings of the built-in sample."""

from pydantic import BaseModel, ConfigDict, Field

# A folder that holds this file is the sample, and every run on it says so.
SAMPLE_MARKER = "SAMPLE.txt"


class SampleSettings(BaseModel):
    """The size and the seed of the made-up country."""

    model_config = ConfigDict(extra="forbid")

    municipalities: int = Field(
        60,
        ge=6,
        le=55_700,
        title="Municipalities",
        description="How many the last census has. There is a state for every 15, up to 27.",
    )
    seed: int = Field(0, ge=0, title="Seed", description="The same seed gives the same files.")
