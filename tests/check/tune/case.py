"""What the tests share. Each takes the path of gst-ams-tune-1.0 as its first argument."""

import os
import sys
import tempfile
import unittest
from pathlib import Path

from tool import Tool, wait_for

PROGRAM = os.path.abspath(sys.argv.pop(1))
SMALL = "width=128,height=96,framerate=30/1"


def mira220(options="", properties=""):
    """A small window, which costs little. Without noise, frames of a still scene are all the same."""
    media = "video/x-bayer" if "variant=rgb" in options else "video/x-mipi-raw"
    return f"mira220src device=emulator:noise=0{options} {properties} ! {media},{SMALL}"


class ToolTest(unittest.TestCase):
    def setUp(self):
        root = tempfile.TemporaryDirectory()
        self.addCleanup(root.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(root.name)
        self.folder = Path(root.name, "saved")
        self.folder.mkdir()

    def start(self, *pipeline, frames=2):
        tool = Tool(PROGRAM, self.folder, *pipeline)
        self.addCleanup(self.check_exit, tool)
        wait_for(lambda: tool.call("state")["frames"] >= frames, "the first frames")
        return tool

    def check_exit(self, tool):
        status, log = tool.stop()
        self.assertEqual(status, 0, log)
        self.assertNotRegex(log, "CRITICAL|WARNING|runtime error")
