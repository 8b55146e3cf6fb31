"""What `archive.base_url` points to."""

import ipaddress
import re
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

from workflow_lib.core.errors import InputError
from workflow_lib.core.files import digest


@dataclass(frozen=True)
class Source:
    """A server, or with `folder` a mirror on this machine."""

    url: str
    folder: Path | None = None

    @property
    def key(self) -> str:
        """A folder name of its own, so that the files of two sources never mix."""
        host = re.sub(r"[^a-z0-9.-]", "_", urlsplit(self.url).hostname or "local")
        return f"{host[:60]}-{digest(self.url)[:12]}"

    @property
    def is_loopback(self) -> bool:
        host = urlsplit(self.url).hostname or ""
        try:
            return ipaddress.ip_address(host).is_loopback
        except ValueError:
            return host == "localhost"


def parse_source(base_url: str) -> Source:
    if "://" not in base_url:
        return _local(base_url)
    try:
        parts = urlsplit(base_url.strip())
        port = parts.port
    except ValueError as error:
        raise InputError(f"archive.base_url is not a URL: {error}") from error
    if parts.scheme == "file" and parts.netloc in ("", "localhost"):
        return _local(url2pathname(parts.path))
    if parts.username is not None:
        # The URL is recorded with every result.
        raise InputError("archive.base_url must not hold a user name or password; put them in ~/.netrc")
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.query or port == 0:
        raise InputError(
            f"archive.base_url: {base_url} is neither a folder nor an http(s) or file URL of one"
        )
    return Source(f"{parts.scheme}://{parts.netloc.lower()}{parts.path.rstrip('/')}")


def _local(text: str) -> Source:
    folder = Path(text).expanduser().resolve()
    if not text or not folder.is_dir():
        raise InputError(f"archive.base_url: there is no folder {text!r}; a server needs http:// or https://")
    return Source(folder.as_uri(), folder)
