"""The settings of `povo serve`."""

from pydantic import Field

from povo.schemas.settings.run import FolderSettings

# The folders that deployed runs may use, and the address at which the output folder is served.
DATA_VARIABLE, OUT_VARIABLE, RESULTS_VARIABLE = "POVO_DATA", "POVO_OUT", "POVO_RESULTS_URL"
PASSWORD_VARIABLE = "PREFECT_SERVER_API_AUTH_STRING"
RESULTS_PATH, DATA_PATH = "/results", "/data"


class ServeSettings(FolderSettings):
    """Where the Prefect UI listens, and the only folders that its runs may use."""

    port: int = Field(
        default=4200,
        ge=0,
        le=65535,
        title="Port",
        description="The UI's port; 0 takes any free one.",
    )
    host: str = Field(
        default="127.0.0.1",
        title="Host",
        description="The address to listen on. Beyond this machine, it needs a password in "
        "PREFECT_SERVER_API_AUTH_STRING.",
    )
