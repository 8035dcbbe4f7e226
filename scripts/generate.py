#!/usr/bin/env python3
"""Writes problems of growing size, each with its :status, to OUTPUT/FAMILY/.

hong: SIZE variables. kissingD: SIZE spheres in D dimensions. tank: a model check to depth SIZE.
"""

import argparse
from pathlib import Path

from common.families import FAMILIES


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("output", type=Path)
    add("--families", nargs="+", choices=FAMILIES, default=list(FAMILIES), help="default: all")
    add("--sizes", nargs="+", type=int, default=range(1, 11), metavar="SIZE", help="default: 1-10")
    options = parser.parse_args()
    if min(options.sizes) < 1:
        parser.error("a size must be at least 1")
    for family in options.families:
        folder = options.output / family
        folder.mkdir(parents=True, exist_ok=True)
        for size in options.sizes:
            text = "\n".join(FAMILIES[family](size))
            (folder / f"{family}-{size:03}.smt2").write_text(text + "\n")
    print(f"wrote {len(options.families) * len(options.sizes)} files to {options.output}")


if __name__ == "__main__":
    main()
