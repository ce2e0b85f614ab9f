"""Runs every pipeline of the manual that needs no hardware, and parses the rest.

Usage: pipelines.py [PAGE...]
"""

import pathlib
import re
import shlex
import subprocess
import sys
import tempfile

import gi
import numpy as np

gi.require_version("Gst", "1.0")
from gi.repository import Gst

import manual

SOURCE = r"\b(?:naneyec|mira\d+)src\b"
DISPLAY = "video/x-raw,format=BGRx ! fakesink"


def needs_hardware(command):
    return len(re.findall(SOURCE, command)) > command.count("device=emulator")


def shorten(command):
    command = command.replace("autovideosink", DISPLAY)
    if "num-buffers" not in command:
        command = re.sub(SOURCE, r"\g<0> num-buffers=40" if "num-frames" in command else r"\g<0> num-buffers=4", command)
    return re.sub(r"num-buffers=(?:[5-9]\d|\d{3,})", "num-buffers=20", command)


def is_in_colour(command, folder):
    """Whether the last frame has red, green and blue patches, as the emulator's chart does."""
    frames = pathlib.Path(folder) / "last.rgb"
    sink = f"videoconvert ! videoscale ! video/x-raw,format=RGB,width=160,height=120 ! multifilesink location={frames}"
    subprocess.run(shorten(command.replace("autovideosink", sink)), shell=True, cwd=folder, capture_output=True, timeout=200)
    pixels = np.fromfile(frames, np.uint8).reshape(-1, 3).astype(int)
    return ((pixels - np.maximum(np.roll(pixels, 1, 1), np.roll(pixels, 2, 1)) > 30).sum(axis=0) > 20).all()


def promises_colour(command):
    return ("device=emulator" in command and command.count("autovideosink") == 1 and not re.search("GRAY|=infrared", command)
            and re.search(r"variant=rgb|color-filter=(?!mono)", command) and re.search("rawisp|rawdevelop", command))


def check(command, folder):
    """Returns what went wrong, if anything."""
    # network.py runs the two ends of a connection together.
    if needs_hardware(command) or re.search(r"\btcp\w+", command):
        words = [word for word in shlex.split(command)[1:] if not word.startswith("-") and word != "&"]
        try:
            Gst.parse_launchv_full(words, None, Gst.ParseFlags.FATAL_ERRORS)
        except gi.repository.GLib.Error as error:
            return error.message
        return None
    result = subprocess.run(shorten(command), shell=True, cwd=folder, capture_output=True, text=True, timeout=200)
    if result.returncode != 0 or re.search("CRITICAL|ERROR|has no effect", result.stderr + result.stdout):
        return result.stderr + result.stdout
    if promises_colour(command) and not is_in_colour(command, folder):
        return "The picture is not in colour."
    return None


def anchors(page):
    return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in re.findall(r"^#+ (.*)", page.read_text(), re.M)}


def broken_links(page):
    for name, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text()):
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            yield f"{name}#{anchor}"


Gst.init(None)
checked = failed = 0
for page in [pathlib.Path(name) for name in sys.argv[1:]] or manual.PAGES:
    for target in broken_links(page):
        print(f"{page.name}: broken link to {target}")
        failed += 1
    # A page's commands build on one another.
    with tempfile.TemporaryDirectory() as folder:
        for command in manual.commands(page):
            if command.startswith(("gst-launch-1.0 ", "echo ", "printf ")) and "sudo" not in command:
                checked += 1
                if problem := check(command, folder):
                    print(f"{page.name}: {command}\n{problem[:1000]}")
                    failed += 1
print(f"{checked} commands checked, {failed} problems")
sys.exit(failed > 0 or checked == 0)
