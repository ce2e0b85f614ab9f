"""MCAP with GStreamer's own programs, with a writer that dies, and through pipes and sockets."""

import os
import resource
import signal
import subprocess
import time
import unittest

from launch import TIMEOUT, Gst, TestInFolder, pixels, sensor_meta

CAMERA = "mira030src device=emulator:paced=0 bit-depth=10"
COLOUR_CAMERA = "mira220src device=emulator:paced=0 color-filter=grbg"
SMALL = "width=64,height=48"


def launch_command(description):
    return ["gst-launch-1.0", "-q", *description.split()]


def run(command, **options):
    return subprocess.run(command, capture_output=True, text=True, timeout=TIMEOUT, **options)


def count_whole_chunks(path):
    """By the framing of records alone: an opcode, and a length of 8 bytes."""
    with open(path, "rb") as file:
        data = file.read()
    at, count = 8, 0
    while (end := at + 9 + int.from_bytes(data[at + 1:at + 9], "little")) <= len(data):
        count += data[at] == 6
        at = end
    return count


class Tools(TestInFolder):
    def test_players_take_every_kind_of_frame(self):
        mono = f"{CAMERA} num-buffers=3 ! video/x-mipi-raw"
        bayer = f"{COLOUR_CAMERA} num-buffers=3 ! video/x-bayer,format=grbg12m,width=640,height=480"
        for cameras in ([mono], [f"{mono} ! rawunpack"], [bayer], [f"{bayer} ! rawunpack"], [bayer, mono]):
            with self.subTest(cameras):
                sources = "".join(f"{camera} ! m. " for camera in cameras)
                run(launch_command(f"{sources} mcapmux name=m ! filesink location=no-extension"), check=True)
                report = run(["gst-discoverer-1.0", "-t", "50", "no-extension"]).stdout
                self.assertRegex(report, r"(?s)Duration: 0:00:0\d\.0*[1-9].*Seekable: yes.*application/x-mcap.*Width: 640")
                played = run(["gst-play-1.0", "--no-interactive", "--videosink=fakevideosink", "no-extension"])
                self.assertIn("Reached end", played.stdout)
                self.assertNotIn("ERROR", played.stdout + played.stderr)

    def assert_whole_frames_play(self, path):
        samples, problems = self.drain(self.player(path))
        self.assertRegex(problems, "^warning: The recording is cut short.*\n$")
        self.assertGreater(len(samples), 2)
        self.assertEqual(len(samples), count_whole_chunks(path))

    def test_killed_writer(self):
        with subprocess.Popen(launch_command(f"{CAMERA} ! mcapmux ! filesink location=a.mcap")) as writer:
            while writer.poll() is None and not (os.path.exists("a.mcap") and os.path.getsize("a.mcap") > 3e6):
                time.sleep(0.005)
            writer.kill()
        self.assert_whole_frames_play("a.mcap")

    def test_full_disk(self):
        def limit_file_size():
            signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
            resource.setrlimit(resource.RLIMIT_FSIZE, (3000000, 3000000))

        writer = run(launch_command(f"{CAMERA} ! mcapmux compression=lz4 ! filesink location=a.mcap"),
                     preexec_fn=limit_file_size, restore_signals=False)
        self.assertIn("ERROR", writer.stderr)
        self.assert_whole_frames_play("a.mcap")

    def test_pipe(self):
        command = launch_command(f"{CAMERA} num-buffers=4 ! tee name=t ! queue ! mcapmux compression=zstd ! fdsink "
                                 "t. ! queue ! filesink location=frames.raw")
        with subprocess.Popen(command, stdout=subprocess.PIPE) as writer:
            samples, problems = self.drain(self.launch(
                f"fdsrc fd={writer.stdout.fileno()} ! mcapdemux ! appsink name=out sync=false wait-on-eos=false"))
        self.assertEqual(problems, "")
        with open("frames.raw", "rb") as frames:
            self.assertEqual(b"".join(map(pixels, samples)), frames.read())
        self.assertTrue(sensor_meta(samples[3]).has_field("exposure-time"))

    def test_client_joins_late_and_gets_each_frame_at_once(self):
        server = self.launch(f"appsrc name=in format=time caps=video/x-raw,format=GRAY8,{SMALL},framerate=1/1 ! "
                             "mcapmux index=false ! tcpserversink name=tcp host=127.0.0.1 port=0 sync=false")
        tcp = server.get_by_name("tcp")
        server.set_state(Gst.State.PLAYING)

        def send(second):
            buffer = Gst.Buffer.new_wrapped(bytes([second]) * 64 * 48)
            buffer.pts = second * Gst.SECOND
            server.get_by_name("in").emit("push-buffer", buffer)

        def wait_until(condition):
            deadline = time.monotonic() + TIMEOUT
            while not condition():
                self.assertLess(time.monotonic(), deadline)
                time.sleep(0.005)

        send(50)
        wait_until(lambda: tcp.get_property("bytes-to-serve") > 64 * 48)
        client = self.launch(f"tcpclientsrc host=127.0.0.1 port={tcp.get_property('current-port')} ! mcapdemux ! "
                             "appsink name=out sync=false")
        client.set_state(Gst.State.PLAYING)
        wait_until(lambda: tcp.get_property("num-handles") == 1)
        for second in (100, 101):
            send(second)
            sample = client.get_by_name("out").emit("try-pull-sample", TIMEOUT * Gst.SECOND)
            self.assertEqual(pixels(sample), bytes([second]) * 64 * 48)
            self.assertEqual(sample.get_buffer().pts, second * Gst.SECOND)
            self.assertEqual(sample.get_segment().start, 100 * Gst.SECOND)


unittest.main()
