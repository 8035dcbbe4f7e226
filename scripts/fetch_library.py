#!/usr/bin/env python3
"""Downloads the QF_NRA benchmarks of the SMT-LIB 2025 release from Zenodo and unpacks them."""

import argparse
import hashlib
import shutil
import sys
import tarfile
import urllib.request
from pathlib import Path

import zstandard
from tqdm import tqdm

URL = "https://zenodo.org/records/16740866/files/QF_NRA.tar.zst?download=1"
MD5 = "85a04fcea6dd10fb4c505703cac46e2c"
# The largest window that zstd --long writes.
MAX_WINDOW = 2**31


def checksum(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "md5").hexdigest()


def download(url: str, archive: Path) -> None:
    with urllib.request.urlopen(url, timeout=60) as response, archive.open("wb") as stream:
        size = int(response.headers.get("Content-Length", 0))
        with tqdm.wrapattr(response, "read", total=size, disable=None) as source:
            shutil.copyfileobj(source, stream)


def unpack(archive: Path, folder: Path) -> int:
    """The number of problems unpacked. Members that would land outside the folder are refused."""
    decompressor = zstandard.ZstdDecompressor(max_window_size=MAX_WINDOW)
    with (
        archive.open("rb") as compressed,
        decompressor.stream_reader(compressed, read_across_frames=True) as stream,
        tarfile.open(fileobj=stream, mode="r|") as members,
    ):
        members.extractall(folder, filter="data")
        return sum(name.endswith(".smt2") for name in members.getnames())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", default=Path("smtlib-library"))
    parser.add_argument("--url", default=URL, help="of another .tar.zst archive")
    parser.add_argument("--md5", default=MD5, help="of that archive, as its Zenodo page gives it")
    options = parser.parse_args()
    archive = options.folder / "archive.tar.zst"
    try:
        options.folder.mkdir(parents=True, exist_ok=True)
        if not archive.exists() or checksum(archive) != options.md5:
            download(options.url, archive)
            if (found := checksum(archive)) != options.md5:
                sys.exit(f"{archive}: the MD5 sum is {found}, not {options.md5}")
        print(f"unpacked {unpack(archive, options.folder)} problems into {options.folder}")
    except (OSError, ValueError, tarfile.TarError, zstandard.ZstdError) as error:
        sys.exit(f"{options.url}: {error}")


if __name__ == "__main__":
    main()
