"""Whole pipelines beside OpenCV, numpy, videoconvert and memcpy, on one thread.

It fails if the outputs do not agree. The method is that of bench.c.
"""

import resource
import statistics
import time
from collections.abc import Callable

import cv2
import gi
import numpy as np

gi.require_version("Gst", "1.0")
from gi.repository import Gst

WIDTH, HEIGHT = 1600, 1400
BLACK = 64
CHAIN = f"rawisp stages=blc+dpc+histogram blc::level={BLACK}"
Job = Callable[[], object]


class Pipeline:
    """Elements that are fed one buffer over and over, from this thread."""

    def __init__(self, description: str, caps: str, data: np.ndarray) -> None:
        self.buffer = Gst.Buffer.new_wrapped(data.tobytes())
        self.pipeline = Gst.parse_launch(f"identity name=in ! {description} ! fakesink name=out async=false enable-last-sample=false")
        self.pad = Gst.Pad.new("feed", Gst.PadDirection.SRC)
        self.pad.link_full(self.pipeline.get_by_name("in").sinkpads[0], Gst.PadLinkCheck.NOTHING)
        self.pad.set_active(True)
        self.pipeline.set_state(Gst.State.PLAYING)
        segment = Gst.Segment()
        segment.init(Gst.Format.TIME)
        self.pad.push_event(Gst.Event.new_stream_start("bench"))
        self.pad.push_event(Gst.Event.new_caps(Gst.Caps.from_string(f"{caps},framerate=90/1")))
        self.pad.push_event(Gst.Event.new_segment(segment))

    def __call__(self) -> None:
        assert self.pad.push(self.buffer) == Gst.FlowReturn.OK

    def finish(self) -> Gst.Buffer:
        sink = self.pipeline.get_by_name("out")
        sink.set_property("enable-last-sample", True)
        self()
        buffer = sink.get_property("last-sample").get_buffer()
        self.pipeline.set_state(Gst.State.NULL)
        return buffer


def to_array(buffer: Gst.Buffer, dtype: type) -> np.ndarray:
    return np.frombuffer(buffer.extract_dup(0, buffer.get_size()), dtype)


def medians(*jobs: Job) -> list[float]:
    times: list[list[float]] = [[] for _ in jobs]
    for _ in range(5):
        for job, own in zip(jobs, times):
            job()
            for _ in range(5):
                start = time.perf_counter()
                job()
                own.append(time.perf_counter() - start)
    return [statistics.median(own) for own in times]


def memcpy(width: int, height: int) -> Job:
    source, target = np.ones((2, height, width), np.uint16)
    return lambda: np.copyto(target, source)


def make_scene(width: int, height: int) -> np.ndarray:
    """A 12-bit ramp with noise, and a hot pixel in every 10,007."""
    ramp = np.add.outer(np.linspace(0, 1200, height), np.linspace(200, 1600, width))
    counts = (ramp + np.random.default_rng(1).integers(0, 32, ramp.shape)).astype(np.uint16)
    counts.flat[::10007] = 4095
    return counts


def pack(counts: np.ndarray) -> np.ndarray:
    even, odd = counts[:, 0::2], counts[:, 1::2]
    return np.dstack([even >> 4, odd >> 4, even & 15 | (odd & 15) << 4]).astype(np.uint8)


def opencv_chain(packed: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    even, odd, low = (plane.astype(np.uint16) for plane in cv2.split(packed))
    counts = cv2.merge([even << 4 | low & 15, odd << 4 | low >> 4]).reshape(HEIGHT, WIDTH)
    counts = cv2.subtract(counts, BLACK)

    cross = np.array([[0, 1, 0], [1, 0, 1], [0, 1, 0]], np.uint8)
    lowest, highest = cv2.erode(counts, cross), cv2.dilate(counts, cross)
    below = cv2.subtract(lowest, cv2.max(lowest >> 1, 256))
    above = cv2.add(highest, cv2.max(highest >> 2, 256))
    y, x = np.divmod(np.flatnonzero((counts < below) | (counts > above)), WIDTH)
    inside = (y > 0) & (y < HEIGHT - 1) & (x > 0) & (x < WIDTH - 1)
    y, x = y[inside], x[inside]
    around = np.sort([counts[y - 1, x], counts[y + 1, x], counts[y, x - 1], counts[y, x + 1]], axis=0)
    counts[y, x] = (around[1] + around[2] + 1) >> 1
    return counts, cv2.calcHist([counts], [0], None, [32], [0, 4096])


def report(name: str, figure: str, met: bool | None = None, target: str = "") -> None:
    print(f"{name:<52}{figure:<34}{'' if met is None else target + (': met' if met else ': MISSED')}")


def packed_chain(width: int, height: int) -> Pipeline:
    caps = f"video/x-mipi-raw,format=GRAY12m,width={width},height={height}"
    return Pipeline(CHAIN, caps, pack(make_scene(width, height)))


def compare_with_opencv() -> None:
    packed = pack(make_scene(WIDTH, HEIGHT))
    chain = packed_chain(WIDTH, HEIGHT)
    copy, ours, theirs = medians(memcpy(WIDTH, HEIGHT), chain, lambda: opencv_chain(packed))

    counts, bins = opencv_chain(packed)
    buffer = chain.finish()
    np.testing.assert_array_equal(to_array(buffer, np.uint16) >> 4, counts.flat)
    our_bins = buffer.get_custom_meta("GstRawHistogramMeta").get_structure().get_value("bins")
    np.testing.assert_array_equal(to_array(our_bins, np.uint32), bins.flat)
    report("RAW12 chain", f"{ours * 1e3:.3f} ms, {ours / copy:.1f} x memcpy")
    report("The same in OpenCV and numpy", f"{theirs * 1e3:.3f} ms, {theirs / ours:.1f} x ours", theirs >= 3 * ours, "at least 3")


def compare_with_videoconvert() -> None:
    caps = f"video/x-raw,format=GRAY16_LE,width={WIDTH},height={HEIGHT}"
    words = make_scene(WIDTH, HEIGHT) << 4
    pipelines = [
        Pipeline(f"{element} ! video/x-raw,format=BGRx", caps, words)
        for element in ("rawdevelop gamma=1 n-threads=1", "videoconvert dither=none n-threads=1")
    ]
    copy, ours, theirs = medians(memcpy(WIDTH, HEIGHT), *pipelines)
    first, second = (to_array(p.finish(), np.uint8).reshape(-1, 4)[:, :3].astype(int) for p in pipelines)
    assert np.abs(first - second).max() <= 1
    report("16-bit mono to BGRx, rawdevelop", f"{ours * 1e3:.3f} ms, {ours / copy:.1f} x memcpy")
    report("The same in videoconvert", f"{theirs * 1e3:.3f} ms, {theirs / ours:.1f} x ours")


def measure_scaling() -> None:
    sizes = [(WIDTH, HEIGHT), (2 * WIDTH, HEIGHT), (2 * WIDTH, 5 * HEIGHT // 2), (2 * WIDTH, 5 * HEIGHT)]
    for width, height in sizes:
        chain = packed_chain(width, height)
        copy, ours = medians(memcpy(width, height), chain)
        chain.finish()
        pixels = width * height
        name = f"RAW12 chain, {pixels / (WIDTH * HEIGHT):g} x the pixels"
        report(name, f"{ours / pixels * 1e9:.3f} ns a pixel, {ours / copy:.1f} x a memcpy of that size")


def resident_kib() -> int:
    with open("/proc/self/statm") as statm:
        return int(statm.read().split()[1]) * resource.getpagesize() // 1024


def measure_memory(name: str, source: str) -> None:
    pipeline = Gst.parse_launch(f"{source} ! rawisp n-threads=2 ! rawhistogramoverlay ! fakesink")
    stats = pipeline.get_by_name("source")
    pipeline.set_state(Gst.State.PLAYING)
    readings = []
    for n_frames in (5000, 105000):
        while stats.get_property("stats").get_value("frames") < n_frames:
            assert not pipeline.get_bus().timed_pop_filtered(20 * Gst.MSECOND, Gst.MessageType.ERROR)
        readings.append(resident_kib())
    pipeline.set_state(Gst.State.NULL)
    growth = readings[1] - readings[0]
    report(f"Memory over 100,000 frames, {name}", f"{growth:+} KiB", growth < 256, "flat")


def main() -> None:
    Gst.init(None)
    cv2.setNumThreads(1)
    compare_with_opencv()
    compare_with_videoconvert()
    measure_scaling()
    source = "mira220src name=source device=emulator:paced=0,variant=rgb"
    measure_memory("packed", f"{source} ! video/x-bayer,width=160,height=120")
    measure_memory("CSI-2", f"{source} ! application/x-mipi-csi2,width=160,height=120 ! csi2depay")


if __name__ == "__main__":
    main()
