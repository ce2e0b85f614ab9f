#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later
"""Frames as numpy arrays, with their metas, and an exposure changed while playing.

It needs only stock PyGObject. Usage: numpy-frames.py [DEVICE]
"""

import sys

import gi
import numpy as np

gi.require_version("Gst", "1.0")
from gi.repository import Gst


def to_counts(sample: Gst.Sample, shift: int) -> np.ndarray:
    caps = sample.get_caps().get_structure(0)
    buffer = sample.get_buffer()
    words = np.frombuffer(buffer.extract_dup(0, buffer.get_size()), "<u2")
    # Rows may be padded to four bytes.
    return words.reshape(caps.get_value("height"), -1)[:, : caps.get_value("width")] >> shift


def to_bins(histogram: Gst.Structure) -> np.ndarray:
    bins = histogram.get_value("bins")
    return np.frombuffer(bins.extract_dup(0, bins.get_size()), np.uint32)


def main(device: str = "emulator") -> None:
    Gst.init(None)
    pipeline = Gst.parse_launch(
        "naneyecsrc name=source exposure-time=2000 ! seimdepay ! rawblc ! rawdpc ! rawhistogram"
        " ! appsink name=sink sync=false max-buffers=1"
    )
    source = pipeline.get_by_name("source")
    source.set_property("device", device)
    pipeline.set_state(Gst.State.PLAYING)

    for i in range(16):
        sample = pipeline.get_by_name("sink").emit("pull-sample")
        if not sample:
            break
        buffer = sample.get_buffer()
        sensor = buffer.get_custom_meta("GstRawSensorMeta").get_structure()
        bins = to_bins(buffer.get_custom_meta("GstRawHistogramMeta").get_structure())
        counts = to_counts(sample, sensor.get_value("shift"))
        print(f"{sensor.get_value('exposure-time'):.0f} us: mean {counts.mean():.1f} of {bins.sum()} pixels")
        if i == 3:
            source.set_property("exposure-time", 6000)

    failure = pipeline.get_bus().pop_filtered(Gst.MessageType.ERROR)
    pipeline.set_state(Gst.State.NULL)
    if failure:
        sys.exit(failure.parse_error()[0].message)


if __name__ == "__main__":
    main(*sys.argv[1:])
