"""Has Foxglove's libraries read what mcapmux writes, and write what mcapdemux plays.

Usage: interop.py FOLDER, into which npm installs them.
"""

import json
import pathlib
import random
import shutil
import struct
import subprocess
import sys
import unittest

HERE = pathlib.Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent))
from launch import TIMEOUT, Gst, TestInFolder, pixels, sensor_meta

FOLDER = pathlib.Path(sys.argv.pop(1)).resolve()
IMAGE = "sensor_msgs/msg/Image"
START_NS = 1_700_000_000_123_456_789
PERIOD_NS = 50_000_000
LAYOUTS = {
    "a chunk for all": {},
    "small chunks": {"options": {"chunkSize": 500}},
    "zstd": {"options": {"chunkSize": 900}, "compression": "zstd"},
    "lz4": {"options": {"chunkSize": 900}, "compression": "lz4"},
    "no chunks": {"options": {"useChunks": False}},
    "no message index": {"options": {"chunkSize": 500, "useMessageIndex": False}},
    "no summary": {"options": {"chunkSize": 500, "useChunkIndex": False, "useStatistics": False,
                               "repeatChannels": False, "repeatSchemas": False, "useSummaryOffsets": False}},
}


def peer(action, path, request=None):
    result = subprocess.run(["node", FOLDER / "peer.js", action, path], input=json.dumps(request), text=True,
                            stdout=subprocess.PIPE, timeout=TIMEOUT, check=True)
    return json.loads(result.stdout or "null")


def image(topic, index, encoding, step, width=6, big_endian=False):
    time = START_NS + index * PERIOD_NS
    header = {"stamp": {"sec": time // 10**9, "nanosec": time % 10**9}, "frame_id": "x" * (index % 4)}
    value = {"header": header, "width": width, "height": 4, "encoding": encoding, "is_bigendian": int(big_endian),
             "step": step, "data": random.Random(index).randbytes(4 * step).hex()}
    return {"topic": topic, "type": IMAGE, "logTime": str(time + 777), "value": value}


def rows(data, step, n_bytes):
    return [data[at:at + n_bytes] for at in range(0, len(data), step)]


class TheyReadOurs(TestInFolder):
    def record(self, cameras, properties=""):
        """Returns what the first camera gave."""
        others = "".join(f"{camera} ! m.sink_{i} " for i, camera in enumerate(cameras) if i > 0)
        samples, problems = self.drain(self.launch(
            f"{cameras[0]} ! tee name=t ! queue ! m.sink_0 t. ! queue ! appsink name=out sync=false wait-on-eos=false "
            f"{others} mcapmux name=m {properties} ! filesink location=a.mcap"))
        self.assertEqual(problems, "")
        return samples

    def test_frames_and_metas(self):
        camera = ("mira220src device=emulator:paced=0 num-buffers=3 color-filter=grbg ! rawunpack ! "
                  "video/x-bayer,format=grbg12le,width=64,height=48 ! rawhistogram")
        other = "videotestsrc num-buffers=2 ! video/x-raw,format=GRAY8,width=5,height=3"
        for properties in ("compression=none", "compression=lz4", "compression=zstd", "index=false"):
            with self.subTest(properties):
                samples = self.record([camera, other], properties)
                bag = peer("read", "a.mcap")
                self.check_bag(bag, indexed=properties != "index=false")
                messages = [m for m in bag["messages"] if m["topic"].startswith("/camera0/")]
                self.assertEqual(len(messages), 6)
                for sample, info, frame in zip(samples, messages[::2], messages[1::2]):
                    self.check_frame(sample, info, frame)

    def check_bag(self, bag, indexed):
        """What rosbag2's player needs: one serialisation, statistics, and a QoS that it can parse."""
        times = [int(m["logTime"]) for m in bag["messages"]]
        self.assertEqual(bag["profile"], "ros2")
        self.assertEqual(bag["nIndexed"], 10 if indexed else 0)
        self.assertEqual([int(bag["statistics"][key]) for key in ("messageCount", "messageStartTime", "messageEndTime")],
                         [10, min(times), max(times)])
        for message in bag["messages"]:
            self.assertEqual(message["encodings"], ["ros2msg", "cdr"])
            self.assertEqual(message["metadata"], {"offered_qos_profiles": ""})

    def check_frame(self, sample, info, frame):
        self.assertEqual((frame["topic"], frame["type"]), ("/camera0/image_raw", IMAGE))
        header = frame["value"].pop("header")
        self.assertEqual(frame["value"], {"width": 64, "height": 48, "encoding": "bayer_grbg16", "is_bigendian": 0,
                                          "step": 128, "data": pixels(sample).hex()})
        self.assertEqual(info["value"]["header"], header)
        capture = sample.get_buffer().get_reference_timestamp_meta(Gst.Caps.from_string("timestamp/x-unix"))
        self.assertEqual(header["stamp"]["sec"] * 10**9 + header["stamp"]["nanosec"],
                         capture.timestamp if capture else int(frame["logTime"]))
        facts = {s["name"]: {v["key"]: v["value"] for v in s["values"]} for s in info["value"]["status"]}
        self.assertEqual(facts["GstBuffer"]["version"], "1")
        self.assertEqual(int(facts["GstBuffer"]["pts"]), sample.get_buffer().pts)
        self.assertEqual(facts["GstBuffer"]["caps"], sample.get_caps().to_string())
        self.assertEqual(facts["GstRawSensorMeta"]["sensor"], "mira220")
        self.assertEqual(float(facts["GstRawSensorMeta"]["exposure-time"]), sensor_meta(sample).get_value("exposure-time"))
        self.assertIn("bins", facts["GstRawHistogramMeta"])

    def test_a_bag_that_they_rewrote_keeps_the_metas(self):
        samples = self.record(["mira220src device=emulator num-buffers=4 ! video/x-mipi-raw,width=64,height=48"])
        peer("write", "b.mcap", {"options": {"chunkSize": 1}, "messages": peer("read", "a.mcap")["messages"]})
        player = self.player("b.mcap")
        player.set_state(Gst.State.PAUSED)
        player.get_state(Gst.CLOCK_TIME_NONE)
        self.assertTrue(player.seek_simple(Gst.Format.TIME, Gst.SeekFlags.FLUSH | Gst.SeekFlags.KEY_UNIT,
                                           samples[2].get_buffer().pts))
        played, problems = self.drain(player)
        self.assertEqual(problems, "")
        self.assertEqual([(pixels(s), sensor_meta(s).to_string()) for s in played],
                         [(pixels(s), sensor_meta(s).to_string()) for s in samples[2:]])


class WePlayTheirs(TestInFolder):
    def test_encodings(self):
        cases = [("mono8", "GRAY8", 1), ("8UC1", "GRAY8", 1), ("mono16", "GRAY16_LE", 2), ("16UC1", "GRAY16_LE", 2),
                 ("bayer_rggb8", "rggb", 1), ("bayer_gbrg16", "gbrg16le", 2), ("rgb8", "RGB", 3), ("bgra8", "BGRA", 4),
                 ("yuv422", "UYVY", 2), ("yuv422_yuy2", "YUY2", 2)]
        messages = [image("/a", i, encoding, 6 * size + i % 3) for i, (encoding, _, size) in enumerate(cases)]
        peer("write", "a.mcap", {"messages": messages + [image("/a", 20, "mono16", 12, big_endian=True)]})
        samples, problems = self.drain(self.player("a.mcap"))
        self.assertEqual((len(samples), problems), (len(cases) + 1, ""))
        for (_, name, size), message, sample in zip(cases, messages, samples):
            self.assertEqual(sample.get_caps().get_structure(0).get_value("format"), name)
            self.assertEqual(rows(pixels(sample), len(pixels(sample)) // 4, 6 * size),
                             rows(bytes.fromhex(message["value"]["data"]), message["value"]["step"], 6 * size))
        words = random.Random(20).randbytes(48)
        self.assertEqual(pixels(samples[-1]), bytes(words[i ^ 1] for i in range(48)))

    def test_ros1_and_big_endian_cdr(self):
        """Packed here, as the library writes neither."""
        data = bytes(range(8))
        ros1 = struct.pack("<4I3s3I5sB2I", 9, 1, 2, 3, b"cam", 2, 4, 5, b"mono8", 0, 4, 8) + data
        cdr = struct.pack(">4x3I4s3I6sBx2I", 1, 2, 4, b"cam", 2, 4, 6, b"mono8", 0, 4, 8) + data
        for name, encoding, message in (("sensor_msgs/Image", "ros1", ros1), (IMAGE, "cdr", cdr)):
            peer("write", "a.mcap", {"messages": [
                {"topic": "/a", "type": name, "logTime": "5", "messageEncoding": encoding, "serialized": message.hex()}]})
            samples, problems = self.drain(self.player("a.mcap"))
            self.assertEqual(([pixels(s) for s in samples], problems), ([data], ""))

    def test_layouts(self):
        messages = []
        for i in range(12):
            messages += [{"topic": "/log", "type": "std_msgs/msg/String", "logTime": str(START_NS + i * PERIOD_NS),
                          "value": {"data": "text"}}, image("/left", i, "mono8", 8, 8)]
            messages += [image("/right", i, "mono16", 16, 8)] * (i >= 3)
        for name, layout in LAYOUTS.items():
            peer("write", "a.mcap", {"messages": messages, **layout})
            for camera, topic in enumerate(("/left", "/right")):
                expected = [(int(m["logTime"]) - START_NS - 777, m["value"]["data"]) for m in messages if m["topic"] == topic]
                with self.subTest(name, topic=topic):
                    self.check_playback(self.player("a.mcap", camera, stream=True), expected)
                    player = self.player("a.mcap", camera)
                    self.check_playback(player, expected)
                    self.assertEqual(player.query_duration(Gst.Format.TIME), (True, 11 * PERIOD_NS))
                    for n_left in (5, 1):
                        self.assertTrue(player.seek_simple(Gst.Format.TIME, Gst.SeekFlags.FLUSH, expected[-n_left][0]))
                        self.check_playback(player, expected[-n_left:])

    def check_playback(self, player, expected):
        samples, problems = self.drain(player)
        self.assertEqual(problems, "")
        self.assertEqual([(s.get_buffer().pts, pixels(s).hex()) for s in samples], expected)
        for sample in samples:
            buffer = sample.get_buffer()
            self.assertEqual(buffer.get_reference_timestamp_meta(None).timestamp, START_NS + buffer.pts)

    def test_what_cannot_be_played_is_named(self):
        depth = [image("/depth", i, "32FC1", 24) for i in range(3)]
        peer("write", "a.mcap", {"messages": [image("/a", 0, "mono8", 5), image("/a", 1, "mono8", 6)] + depth})
        samples, problems = self.drain(self.player("a.mcap"))
        self.assertEqual(len(samples), 1)
        self.assertRegex(problems, '^warning: .*/a .*step of 5.*\nwarning: .*/depth.*"32FC1".*\n$')

        text = {"topic": "/log", "type": "std_msgs/msg/String", "logTime": "1", "value": {"data": ""}}
        peer("write", "b.mcap", {"messages": [text]})
        self.assertRegex(self.drain(self.player("b.mcap"))[1], r"error: .*no raw image.*/log \(std_msgs/msg/String\)")


if missing := [tool for tool in ("npm", "node", "lz4", "zstd") if not shutil.which(tool)]:
    print("Skipped: install", ", ".join(missing))
    sys.exit(77)
FOLDER.mkdir(exist_ok=True)
for file in ("package.json", "peer.js"):
    shutil.copy(HERE / file, FOLDER)
subprocess.run(["npm", "install", "--no-package-lock", "--ignore-scripts", "--no-audit", "--no-fund"], cwd=FOLDER, check=True)
unittest.main()
