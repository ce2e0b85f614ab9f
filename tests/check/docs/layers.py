"""Fails if folders of the source include each other, directly or in a circle."""

import collections
import graphlib
import re
import sys

import manual

TOPS = ("gst-libs", "gst", "ext", "tools")

uses = collections.defaultdict(dict)
for source in (path for top in TOPS for path in (manual.ROOT / top).rglob("*.[ch]")):
    # An include is relative to its own folder, its plugin's, or the library's.
    roots = [*source.parents, manual.ROOT / "gst-libs"]
    for name in re.findall(r'^#include [<"](.*)[">]', source.read_text(), re.M):
        header = next((root / name for root in roots if (root / name).is_file()), None)
        if header and header.resolve().parent != source.parent:
            uses[source.parent][header.resolve().parent] = f"{source.relative_to(manual.ROOT)} includes {name}"

try:
    order = list(graphlib.TopologicalSorter(uses).static_order())
except graphlib.CycleError as error:
    circle = error.args[1]
    sys.exit("\n".join(uses[user][used] for used, user in zip(circle, circle[1:])))
print(f"{len(order)} folders, in no circle")
sys.exit(len(order) < 10)
