"""Holds the sources to GStreamer 1.20's API, by the versions in its introspection data."""

import pathlib
import re
import sys
import xml.etree.ElementTree as ElementTree

import manual

OLDEST = (1, 20)
C = "{http://www.gtk.org/introspection/c/1.0}"

newer = {}
for gir in pathlib.Path(sys.argv[1]).glob("Gst*-1.0.gir"):
    for node in ElementTree.parse(gir).iter():
        name = node.get(C + "identifier") or node.get(C + "type")
        version = tuple(int(n) for n in re.findall(r"\d+", node.get("version", ""))[:2])
        if name and version > OLDEST:
            newer[name] = version
if not newer:
    print("Skipped: there is no introspection data newer than 1.20.")
    sys.exit(77)

found = False
for folder in ("gst-libs", "gst", "ext", "tools", "tests"):
    for source in (manual.ROOT / folder).rglob("*.[ch]"):
        code = re.sub(r"#if GST_CHECK_VERSION.*?#e(?:lse|ndif)", "", source.read_text(), flags=re.S)
        for name in set(re.findall(r"\w+", code)) & newer.keys():
            print(f"{source.relative_to(manual.ROOT)}: {name} needs {newer[name]}")
            found = True
print(f"{len(newer)} newer names looked for")
sys.exit(found)
