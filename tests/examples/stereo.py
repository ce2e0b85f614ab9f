#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later
"""Two sensors whose trigger pins share one wire, and their frames in pairs.

Usage: stereo.py [LEFT-DEVICE RIGHT-DEVICE TRIGGER-GPIO]
"""

import sys
import time

import gi

gi.require_version("Gst", "1.0")
from gi.repository import Gst

SIDES = ("left", "right")


def wait_until_listening(pipeline: Gst.Pipeline) -> None:
    """A pulse that only one sensor hears would put the sequences out of step."""
    started = 0
    while started < len(SIDES):
        kinds = Gst.MessageType.ELEMENT | Gst.MessageType.ERROR
        message = pipeline.get_bus().timed_pop_filtered(Gst.CLOCK_TIME_NONE, kinds)
        if message.type == Gst.MessageType.ERROR:
            sys.exit(message.parse_error()[0].message)
        started += message.has_name("sensor-started")


def pull_sequence(pipeline: Gst.Pipeline, side: str) -> int:
    sample = pipeline.get_by_name(f"{side}-sink").emit("try-pull-sample", 30 * Gst.SECOND)
    if not sample:
        sys.exit(f"The {side} sensor did not answer the trigger. Check its wire.")
    return sample.get_buffer().get_custom_meta("GstRawSensorMeta").get_structure().get_value("sequence")


def main(left: str = "emulator:trigger=rig", right: str = "emulator:trigger=rig", gpio: str = "") -> None:
    Gst.init(None)
    pipeline = Gst.parse_launch(
        " ".join(
            f"mira220src name={side} trigger-mode=external exposure-time=4000 ! video/x-raw,width=640,height=480"
            f" ! appsink name={side}-sink sync=false async=false"
            for side in SIDES
        )
    )
    pipeline.get_by_name("left").set_properties(device=left, trigger_gpio=gpio)
    pipeline.get_by_name("right").set_properties(device=right)
    pipeline.set_state(Gst.State.PLAYING)
    try:
        wait_until_listening(pipeline)
        for _ in range(5):
            pipeline.get_by_name("left").emit("software-trigger")
            print("pair", *(pull_sequence(pipeline, side) for side in SIDES))
            time.sleep(0.02)
    finally:
        pipeline.set_state(Gst.State.NULL)


if __name__ == "__main__":
    main(*sys.argv[1:])
