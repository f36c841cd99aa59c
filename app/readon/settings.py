"""Settings, from flags or READON_* variables."""

import re
from ipaddress import ip_network
from typing import Literal
from urllib.parse import urlsplit

from platformdirs import user_data_path
from pydantic import Field, ValidationError, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from readon.errors import InputError, quoted


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="READON_", env_ignore_empty=True, frozen=True)

    db: str = Field(default_factory=lambda: str(user_data_path("readon", False) / "readon.db"))
    host: str = "127.0.0.1"
    port: int = Field(default=8000, ge=0, le=65535)
    workers: int = Field(default=1, ge=1, le=64)
    one_core: bool = True  # Keep a busy process's threads together.
    public_url: str | None = None  # For printed links. The site is served under its path.
    trusted_proxies: str | None = None  # None leaves it to uvicorn, which trusts this machine.
    log_level: Literal["debug", "info", "warning", "error"] = "info"
    log_format: Literal["json", "text"] | None = None  # None: text on a terminal, else JSON.
    fastest_move_ms: int = Field(default=150, ge=0, le=10**6)  # Faster games are held.
    # Per address and server process. 0 turns a limit off.
    players_per_hour: int = Field(default=10_000, ge=0, le=10**9)
    games_per_minute: int = Field(default=60_000, ge=0, le=10**9)
    rooms_per_hour: int = Field(default=1_000, ge=0, le=10**9)
    recoveries_per_hour: int = Field(default=1_500, ge=0, le=10**9)
    stored_bytes_per_day: int = Field(default=200 * 2**20, ge=0, le=10**15)

    @property
    def site_root(self) -> str:
        """The public address's path, as "/lab/readon". Empty at the root."""
        return urlsplit(self.public_url or "").path

    @field_validator("log_level", "log_format", mode="before")
    @classmethod
    def _any_case(cls, value: object) -> object:
        return value.strip().lower() if isinstance(value, str) else value

    @field_validator("public_url")
    @classmethod
    def _site(cls, value: str | None) -> str | None:
        return value and site_address(value)

    @field_validator("trusted_proxies")
    @classmethod
    def _networks(cls, value: str | None) -> str | None:
        """Uvicorn passes over a mistyped entry in silence, and cookies then lose Secure."""
        if value is None or value == "*":
            return value
        entries = value.replace(",", " ").split()
        try:
            return ",".join(str(ip_network(entry, strict=False)) for entry in entries)
        except ValueError:
            raise ValueError("give addresses or networks, like 10.0.0.5,172.16.0.0/12") from None


def site_address(given: str) -> str:
    site = given.strip().rstrip("/")
    if not re.fullmatch(r"https?://[\w.:\[\]-]+(/[^?#]*)?", site, re.IGNORECASE):
        raise ValueError("give one like https://study.example.org or https://example.org/readon")
    for part in urlsplit(site).path.split("/")[1:]:
        if not re.fullmatch(r"[\w.~-]+", part, re.ASCII) or part in (".", ".."):
            raise ValueError("each part of its path must be a name of A-Z, a-z, 0-9 and - _ . ~")
    return site


def load_settings(**flags: object) -> Settings:
    """Flags that were given win over the environment."""
    given = {name: value for name, value in flags.items() if value is not None}
    try:
        return Settings(**given)  # type: ignore[arg-type]  # Checked by pydantic.
    except ValidationError as error:
        problem = error.errors()[0]
        name = str(problem["loc"][0])
        place = f"--{name.replace('_', '-')}" if name in given else f"READON_{name.upper()}"
        cause = problem["msg"].removeprefix("Value error, ")
        raise InputError(f"{place} is {quoted(problem['input'])}: {cause}") from None
