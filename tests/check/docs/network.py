"""Runs the recipes of docs/guides/network.md on loopback, with pixels that are known."""

import pathlib
import re
import tempfile
import threading
import time
import unittest

import gi
import numpy as np

gi.require_version("Gst", "1.0")
from gi.repository import Gst

import manual

N_FRAMES = 3


def recipes():
    lines = [c.removeprefix("gst-launch-1.0 ") for c in manual.commands(manual.ROOT / "docs/guides/network.md")]
    return [line for line in lines if "tcpserversrc" in line], [line for line in lines if "tcpclientsink" in line]


def on_loopback(description, port):
    return re.sub(r"host=\S+ port=\d+", f"name=tcp host=127.0.0.1 port={port}", description)


class Network(unittest.TestCase):
    def transfer(self, receiver, sender, replay):
        # Stop at the first frames, before any correction changes the counts.
        receiver = re.sub(r"rawisp .*", "rawunpack ! appsink name=sink sync=false", receiver)
        server = Gst.parse_launch(on_loopback(receiver, 0))
        self.addCleanup(server.set_state, Gst.State.NULL)
        threading.Thread(target=server.set_state, args=[Gst.State.PLAYING]).start()
        while not (port := server.get_by_name("tcp").get_property("current-port")):
            time.sleep(0.01)

        sender = sender.replace("device=emulator", f"device=emulator:paced=0,replay={replay} num-buffers={N_FRAMES}")
        client = Gst.parse_launch(on_loopback(sender, port))
        self.addCleanup(client.set_state, Gst.State.NULL)
        client.set_state(Gst.State.PLAYING)
        return [server.get_by_name("sink").emit("try-pull-sample", 60 * Gst.SECOND) for _ in range(N_FRAMES)]

    def check(self, index, width, height, depth, keeps_exposure):
        receivers, senders = recipes()
        counts = np.random.default_rng(1).integers(0, 1 << depth, (height, width), np.uint16)
        with tempfile.TemporaryDirectory() as folder:
            replay = pathlib.Path(folder) / "replay.pgm"
            replay.write_bytes(b"P5 %d %d %d\n" % (width, height, (1 << depth) - 1) + counts.astype(">u2").tobytes())
            samples = self.transfer(receivers[index], senders[index], replay)

        for sample in samples:
            buffer = sample.get_buffer()
            words = np.frombuffer(buffer.extract_dup(0, buffer.get_size()), "<u2").reshape(height, width)
            np.testing.assert_array_equal(words >> 16 - depth, counts)
            # What the page says of the metas.
            sensor = buffer.get_custom_meta("GstRawSensorMeta").get_structure()
            self.assertEqual(sensor.get_value("bit-depth"), depth)
            self.assertEqual(sensor.has_field("exposure-time"), keeps_exposure)

    def test_wire_bytes(self):
        self.check(1, 320, 320, 10, keeps_exposure=False)

    def test_frames_with_their_metas(self):
        self.check(0, 640, 480, 10, keeps_exposure=True)


Gst.init(None)
unittest.main()
