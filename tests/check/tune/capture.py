"""The pictures, files and launch lines that the tool gives, read by other programs."""

import base64
import io
import os
import shutil
import socket
import struct
import subprocess
import sys
import unittest
from pathlib import Path

import numpy

from case import SMALL, ToolTest, mira220
from tool import TIMEOUT, Refused, wait_for

try:
    from PIL import Image
except ImportError:
    Image = None

NASTY = "a b'c\" d\\\" e\\ f\n\t$(touch x)`touch y`; ! ,=&*é\\"
MCAP_MAGIC = b"\x89MCAP0\r\n"
COUNTS = 300 + numpy.arange(96 * 128).reshape(96, 128) * 7 % 3001


def write_pgm(name, counts, maximum=4095):
    height, width = counts.shape
    Path(name).write_bytes(f"P5 {width} {height} {maximum}\n".encode() + counts.astype(">u2").tobytes())


def decode(frame):
    return numpy.array(Image.open(io.BytesIO(base64.b64decode(frame["image"].split(",")[1]))))


def run(command, **options):
    return subprocess.run(command, stdout=subprocess.PIPE, check=True, timeout=TIMEOUT, **options).stdout


class Pictures(ToolTest):
    def test_every_source(self):
        for pipeline, size, depth, is_colour in (
                ("naneyecsrc device=emulator", (320, 320), 10, False),
                ("naneyecsrc device=emulator:variant=rgb color-filter=bggr", (320, 320), 10, True),
                (f"mira030src device=emulator bit-depth=10 ! video/x-mipi-raw,{SMALL}", (128, 96), 10, False),
                (f"mira130src device=emulator bit-depth=10 ! video/x-mipi-raw,{SMALL}", (128, 96), 10, False),
                (f"mira220src device=emulator bit-depth=8 ! video/x-raw,{SMALL}", (128, 96), 8, False),
                ("mira220src device=emulator:variant=rgb num-buffers=2", (1600, 1400), 12, True),
                ("mira220src device=emulator:variant=rgbir num-buffers=2", (1600, 1400), 12, True)):
            with self.subTest(pipeline):
                tool = self.start(*pipeline.split())
                frame = tool.call("frame", columns=400)
                picture = decode(frame).astype(int)
                self.assertEqual(((frame["width"], frame["height"]), frame["depth"]), (size, depth))
                self.assertGreater(frame["facts"]["exposure-time"], 0)
                self.assertGreater(picture.std(), 15)
                self.assertEqual((abs(picture[..., 0] - picture[..., 2]) > 60).mean() > 0.02, is_colour)
                if "rgbir" in pipeline:
                    self.assertRaisesRegex(Refused, "RGB-IR", tool.call, "snapshot", format="dng")
                else:
                    tool.call("snapshot", format="dng")
                    self.assertGreater(tool.saved()[0].stat().st_size, size[0] * size[1] / 4)
                tool.stop()

    def test_counts_figures_and_clipping_marks(self):
        counts = COUNTS.copy()
        counts[0, :2] = 0, 4095
        write_pgm("counts.pgm", counts)
        frame = self.start(mira220(",replay=counts.pgm")).call("frame", x=0, y=0, width=5, height=3, clipping=1)
        self.assertEqual(frame["counts"], counts[:3, :5].flatten().tolist())
        self.assertEqual(frame["histogram"], numpy.histogram(counts, 128, (0, 4096))[0].tolist())
        self.assertAlmostEqual(frame["mean"], counts.mean())
        self.assertAlmostEqual(frame["clipped"], 1 / counts.size)
        self.assertEqual([pixel.argmax() for pixel in decode(frame)[0, :2]], [2, 0])

    def test_focus_falls_with_blur(self):
        bars = numpy.tile(500 + 2000 * (numpy.arange(128) // 8 % 2), (96, 1))
        blurred = sum(numpy.roll(bars, shift, 1) for shift in range(4)) // 4
        write_pgm("bars.pgm", numpy.vstack([bars[:48], blurred[48:]]))
        tool = self.start(mira220(",replay=bars.pgm"))
        sharp, soft = (tool.call("frame", y=y, height=48)["focus"] for y in (0, 48))
        self.assertAlmostEqual(sharp / soft, 2, delta=0.1)

    def test_losses_of_triggered_frames(self):
        tool = self.start("mira220src device=emulator:drop=1,corrupt=2 trigger-mode=software ! "
                          "video/x-mipi-raw,width=128,height=96", frames=0)
        for _ in range(4):
            tool.call("trigger")
        wait_for(lambda: tool.call("state")["frames"] == 3, "three frames")
        state = tool.call("state")
        self.assertEqual((state["lost"], state["damaged"]), (1, 1))

    def test_a_browser_that_stops_reading_holds_nothing_up(self):
        tool = self.start(mira220())
        tool.call("snapshot")
        (large,) = tool.saved()
        os.truncate(large, 64 << 20)  # more than the sockets' buffers take
        for request in ("POST {}frame", "GET {}saved/" + large.name):
            stalled = socket.create_connection((tool.address.hostname, tool.address.port), TIMEOUT)
            self.addCleanup(stalled.close)
            stalled.sendall(request.format(tool.address.path).encode()
                            + b" HTTP/1.1\r\nHost: localhost\r\nContent-Length: 2\r\n\r\n{}")
            with stalled.makefile("rb") as reply:
                self.assertEqual(reply.read(12), b"HTTP/1.1 200")
        # Far more frames than any pool or queue holds.
        tool.wait_for_frames(60)
        self.assertGreater(tool.call("frame")["facts"]["sequence"], 60)


class Files(ToolTest):
    def test_snapshots(self):
        write_pgm("counts.pgm", COUNTS)
        tool = self.start(mira220(",variant=rgb,replay=counts.pgm") + " ! rawisp develop::awb-enable=false")
        tool.call("snapshot", format="png")
        tool.call("snapshot", format="dng")
        png, dng = tool.saved()
        with Image.open(png) as picture:
            numpy.testing.assert_array_equal(picture, decode(tool.call("frame", columns=128)))
        raw = run(["dcraw", "-D", "-4", "-t", "0", "-c", dng])
        numpy.testing.assert_array_equal(numpy.frombuffer(raw[-2 * COUNTS.size:], ">u2"), COUNTS.flatten())

    def test_recordings_end_by_button_and_by_ctrl_c(self):
        write_pgm("counts.pgm", COUNTS)
        tool = self.start(mira220(",replay=counts.pgm"))
        for end in (lambda: tool.call("stop"), tool.stop):
            tool.call("start", job="recording")
            with self.assertRaisesRegex(Refused, "still being taken"):
                tool.call("start", job="dark")
            tool.wait_for_frames(5)
            end()
        first, second = self.folder.iterdir()
        for path in (first, second):
            self.assertGreaterEqual(self.count_messages(path.read_bytes()), 2 * 5)
        player = self.start("filesrc", f"location={second}", "!", "mcapdemux", "!", "rawisp", frames=0)
        wait_for(lambda: player.call("state")["messages"], "the end")
        self.assertEqual(player.call("frame", width=128, height=8)["counts"], COUNTS[:8].flatten().tolist())

    def count_messages(self, data):
        """By the MCAP specification: the footer leads to the summary, which has the statistics."""
        self.assertEqual((data[:8], data[-8:], data[-37]), (MCAP_MAGIC, MCAP_MAGIC, 0x02))
        (at,) = struct.unpack_from("<Q", data, len(data) - 28)
        while data[at] != 0x0B:
            at += 9 + struct.unpack_from("<Q", data, at + 1)[0]
        return struct.unpack_from("<Q", data, at + 9)[0]

    def calibrate(self, tool, kind):
        tool.call("start", job=kind)
        wait_for(lambda: not tool.call("state")["job"], f"the {kind}")
        tool.wait_for_frames(2)
        self.assertEqual(Path(tool.get(kind)).parent, self.folder)
        self.assertEqual(Path(tool.get("defect-map")).parent, self.folder)

    def test_dark_and_flat(self):
        tool = self.start(mira220(",light=0", "exposure-time=5000"))
        self.calibrate(tool, "dark")
        dark = tool.get("dark")
        tool.stop()
        # A lens that loses half of the light from right to left.
        write_pgm("shaded.pgm", numpy.tile(numpy.linspace(1000, 2000, 128), (96, 1)))
        tool = self.start(mira220(",replay=shaded.pgm", "exposure-time=5000") + f" ! rawisp flatfield::dark={dark}")
        self.assertGreater(numpy.ptp(decode(tool.call("frame"))), 30)
        self.calibrate(tool, "flat")
        self.assertLessEqual(numpy.ptp(decode(tool.call("frame"))), 2)
        tool.call("uncalibrate")
        wait_for(lambda: numpy.ptp(decode(tool.call("frame"))) > 30, "the shading")

    def test_calibration_says_what_is_wrong(self):
        tool = self.start(mira220())
        with self.assertRaisesRegex(Refused, "ae-enable"):
            tool.call("start", job="dark")
        self.assertEqual(list(self.folder.iterdir()), [])
        tool.set("exposure-time", 5000)
        self.calibrate(tool, "dark")
        self.assertIn("warning", [m["level"] for m in tool.call("state")["messages"] if "dark" in m["text"]])

    def test_the_launch_line_reproduces_the_state(self):
        self.folder = self.folder / NASTY
        self.folder.mkdir()
        write_pgm("scene.pgm", numpy.kron(COUNTS, numpy.ones((4, 4))))
        tool = self.start(mira220(",variant=rgb,scene=scene.pgm", "exposure-time=100"))
        self.calibrate(tool, "dark")
        for name, value in (("exposure-time", 7000), ("analogue-gain", 2), ("red-gain", 1.5), ("blue-gain", 0.7),
                            ("color-matrix", "<0.9,0.1,0,0,1,0,0,0.2,0.8>"), ("stages", "flatfield+develop"),
                            ("hflip", "false")):
            tool.set(name, value)
        wait_for(lambda: tool.call("frame")["facts"]["analogue-gain"] == 2, "the gain")
        shown = decode(tool.call("frame", columns=128))
        line = tool.call("launch-line")["line"]
        self.assertIn(" stages=flatfield+develop ", line)
        self.assertIn(" hflip=false ", line)  # the default, but it would override an upload
        line = line.replace("mira220src", "-q mira220src num-buffers=1")
        pixels = run(line.replace("autovideosink", "video/x-raw,format=RGB ! fdsink"), shell=True)
        self.assertGreater(shown.std(), 10)
        numpy.testing.assert_array_equal(numpy.frombuffer(pixels, "u1"), shown.flatten())
        self.assertEqual(sorted(path.name for path in Path().iterdir()), ["saved", "scene.pgm"])


if not Image or not shutil.which("dcraw"):
    print("Skipped: this test needs Pillow and dcraw.")
    sys.exit(77)
unittest.main()
