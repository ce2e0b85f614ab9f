"""Holds this build to what each release offered and stored.

Each folder here was made by the plugins of the commit that it is named after.
"""

import hashlib
import json
import pathlib
import tempfile
import unittest

import gi
import numpy as np

gi.require_version("Gst", "1.0")
from gi.repository import GObject, Gst

HERE = pathlib.Path(__file__).resolve().parent
FIRST = HERE / "9bbb173"


def enum_values(pspec):
    default = pspec.get_default_value() if hasattr(pspec, "get_default_value") else pspec.default_value
    return {value.value_nick: int(value) for value in type(default).__enum_values__.values()}


def run(description):
    """Returns the samples of a pipeline, which must end without an error or a warning."""
    pipeline = Gst.parse_launch(description + " ! appsink name=sink sync=false")
    samples = []
    pipeline.set_state(Gst.State.PLAYING)
    while sample := pipeline.get_by_name("sink").emit("try-pull-sample", 60 * Gst.SECOND):
        samples.append(sample)
    message = pipeline.get_bus().pop_filtered(Gst.MessageType.ERROR | Gst.MessageType.WARNING)
    pipeline.set_state(Gst.State.NULL)
    if message:
        raise AssertionError(message.get_structure().to_string())
    return samples


def data_of(sample):
    return sample.get_buffer().extract_dup(0, sample.get_buffer().get_size())


def digest(description):
    return hashlib.sha256(b"".join(map(data_of, run(description + " ! rawunpack align=lsb")))).hexdigest()[:16]


class Interface(unittest.TestCase):
    def elements(self):
        paths = sorted(HERE.glob("*/interface.json"))
        self.assertTrue(paths)
        for path in paths:
            for name, released in json.loads(path.read_text()).items():
                # A build without libtiff has no DNG plugin.
                if name != "dngenc" or Gst.Registry.get().find_plugin("dng"):
                    element = Gst.ElementFactory.make(name)
                    self.assertIsNotNone(element, name)
                    yield name, element, released

    def check_property(self, pspec, released):
        self.assertIsNotNone(pspec)
        self.assertTrue(pspec.value_type.is_a(GObject.type_from_name(released["type"])))
        self.assertTrue(pspec.flags & GObject.ParamFlags.READABLE)
        if released["writable"]:
            self.assertTrue(pspec.flags & GObject.ParamFlags.WRITABLE)
        if "range" in released:
            self.assertLessEqual(pspec.minimum, released["range"][0])
            self.assertGreaterEqual(pspec.maximum, released["range"][1])
        if "values" in released:
            self.assertLessEqual(released["values"].items(), enum_values(pspec).items())

    def test_properties(self):
        for name, element, released in self.elements():
            for key, description in released["properties"].items():
                with self.subTest(element=name, property=key):
                    self.check_property(element.find_property(key), description)

    def test_signals(self):
        for name, element, released in self.elements():
            for key, types in released["signals"].items():
                with self.subTest(element=name, signal=key):
                    signal = GObject.signal_query(key, element)
                    self.assertEqual([t.name for t in (signal.return_type, *signal.param_types)], types)

    def test_pads(self):
        for name, element, released in self.elements():
            for key, text in released["pads"].items():
                with self.subTest(element=name, pad=key):
                    lost = Gst.Caps.from_string(text).subtract(element.get_pad_template(key).get_caps())
                    self.assertTrue(lost.is_empty(), lost.to_string())


class StoredFiles(unittest.TestCase):
    def test_calibration_and_defect_map(self):
        self.assertEqual(digest(
            f"filesrc location={FIRST}/frames.raw ! rawsensorparse format=GRAY10 shift=6 width=64 height=48 ! "
            f"rawflatfield dark={FIRST}/dark.pgm flat={FIRST}/flat.pgm ! rawdpc defect-map={FIRST}/defects.txt"),
            "085d9b9ee655917d")

    def test_recording(self):
        self.assertEqual(digest(f"filesrc location={FIRST}/packed.gdp ! gdpdepay"), "9423d78bcb650caa")

    def test_register_log(self):
        with tempfile.TemporaryDirectory() as folder:
            counts = np.random.default_rng(1).integers(0, 1024, (480, 640), np.uint16)
            replay = pathlib.Path(folder) / "replay.pgm"
            replay.write_bytes(b"P5 640 480 1023\n" + counts.astype(">u2").tobytes())
            (sample,) = run(f"mira030src device=emulator:paced=0,replay={replay} init-file={FIRST}/mira030-log.txt "
                            "num-buffers=1 ! rawunpack align=lsb")
        self.assertEqual(sample.get_caps().get_structure(0).get_fraction("framerate")[1:], (100, 1))
        np.testing.assert_array_equal(np.frombuffer(data_of(sample), "<u2").reshape(240, 320), counts[120:360, 160:480][:, ::-1])

    def test_preset(self):
        Gst.Preset.set_app_dir(str(FIRST))
        source = Gst.ElementFactory.make("mira220src")
        self.assertTrue(source.load_preset("bench"))
        self.assertEqual(source.get_properties("exposure-time", "hflip", "windows"), (2000, True, "0:100,650:100"))


Gst.init(None)
unittest.main()
