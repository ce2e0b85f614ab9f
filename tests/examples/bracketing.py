#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later
"""Cycles through three exposures with a GstControlSource.

Usage: bracketing.py [DEVICE]
"""

import sys

import gi

gi.require_version("Gst", "1.0")
gi.require_version("GstController", "1.0")
from gi.repository import Gst, GstController

EXPOSURES_US = (500, 2000, 8000)
FRAME_RATE = 30
N_FRAMES = 12


def main(device: str = "emulator") -> None:
    Gst.init(None)
    pipeline = Gst.parse_launch(
        f"mira030src name=source num-buffers={N_FRAMES} ! video/x-raw,framerate={FRAME_RATE}/1"
        " ! rawblc ! rawhistogram ! appsink name=sink sync=false"
    )
    source = pipeline.get_by_name("source")
    source.set_property("device", device)

    # One step for each frame time, over and over for as long as the run may last.
    steps = GstController.InterpolationControlSource(mode=GstController.InterpolationMode.NONE)
    for i in range(60 * FRAME_RATE):
        steps.set(i * Gst.SECOND // FRAME_RATE, EXPOSURES_US[i % len(EXPOSURES_US)])
    source.add_control_binding(GstController.DirectControlBinding.new_absolute(source, "exposure-time", steps))
    pipeline.set_state(Gst.State.PLAYING)

    # The sensor applies each value two frames later, so trust the meta, not the count.
    while sample := pipeline.get_by_name("sink").emit("pull-sample"):
        buffer = sample.get_buffer()
        sensor = buffer.get_custom_meta("GstRawSensorMeta").get_structure()
        histogram = buffer.get_custom_meta("GstRawHistogramMeta").get_structure()
        print(f"{sensor.get_value('exposure-time'):.0f} us: mean {histogram.get_value('mean'):.1f}")

    failure = pipeline.get_bus().pop_filtered(Gst.MessageType.ERROR)
    pipeline.set_state(Gst.State.NULL)
    if failure:
        sys.exit(failure.parse_error()[0].message)


if __name__ == "__main__":
    main(*sys.argv[1:])
