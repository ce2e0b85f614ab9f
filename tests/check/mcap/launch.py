"""What the Python tests of MCAP share."""

import os
import tempfile
import unittest

import gi

gi.require_version("Gst", "1.0")
from gi.repository import Gst

Gst.init(None)
TIMEOUT = 60


class TestInFolder(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)

    def launch(self, description):
        pipeline = Gst.parse_launch(description)
        self.addCleanup(pipeline.set_state, Gst.State.NULL)
        return pipeline

    def drain(self, pipeline):
        """Plays to the end. Returns the samples of the appsink "out", and the text of warnings and errors."""
        pipeline.set_state(Gst.State.PLAYING)
        problems = ""
        while True:
            kinds = Gst.MessageType.EOS | Gst.MessageType.ERROR | Gst.MessageType.WARNING
            message = pipeline.get_bus().timed_pop_filtered(TIMEOUT * Gst.SECOND, kinds)
            self.assertTrue(message, "the pipeline hangs")
            if message.type == Gst.MessageType.WARNING:
                problems += f"warning: {message.parse_warning()[0].message}\n"
                continue
            if message.type == Gst.MessageType.ERROR:
                problems += f"error: {message.parse_error()[0].message}\n"
            sink = pipeline.get_by_name("out")
            return list(iter(lambda: sink.emit("try-pull-sample", 0), None)), problems

    def player(self, path, camera=0, stream=False):
        return self.launch(f"filesrc location={path} ! {'queue !' if stream else ''} mcapdemux name=d "
                           f"d.src_{camera} ! appsink name=out sync=false wait-on-eos=false")


def pixels(sample):
    buffer = sample.get_buffer()
    return buffer.extract_dup(0, buffer.get_size())


def sensor_meta(sample):
    return sample.get_buffer().get_custom_meta("GstRawSensorMeta").get_structure()
