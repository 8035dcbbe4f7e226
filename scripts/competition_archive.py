#!/usr/bin/env python3
"""Packs the built solver for SMT-COMP, with an entry point for each track."""

import argparse
import hashlib
import io
import tarfile
from pathlib import Path

from common.programs import ROOT, locate

# The benchmarks of the last two tracks themselves ask for the model or the core.
TRACKS = {
    "single-query": '"$@"',
    # The trace executor writes to standard input.
    "incremental": "",
    "model-validation": '--algebraic-format interval "$@"',
    "unsat-core": '"$@"',
}


def contents() -> dict[str, bytes]:
    files = {"bin/vsmt": Path(locate("vsmt")).read_bytes()}
    for track, arguments in TRACKS.items():
        script = f'#!/bin/sh\nexec "$(dirname "$0")/vsmt" {arguments}'
        files[f"bin/{track}"] = f"{script.strip()}\n".encode()
    for name in ("README.md", "LICENSE-APACHE", "LICENSE-MIT"):
        files[name] = (ROOT / name).read_bytes()
    return files


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("archive", type=Path, nargs="?", default=Path("vsmt-smtcomp.tar.gz"))
    path = parser.parse_args().archive
    files = contents()
    with tarfile.open(path, "w:gz", compresslevel=6) as archive:
        for name, data in files.items():
            member = tarfile.TarInfo(f"vsmt/{name}")
            member.size = len(data)
            member.mode = 0o755 if name.startswith("bin/") else 0o644
            archive.addfile(member, io.BytesIO(data))
    print(f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path}")


if __name__ == "__main__":
    main()
