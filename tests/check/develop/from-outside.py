# SPDX-License-Identifier: LGPL-2.1-or-later
"""The colour page's examples, an encoder, and a memory limit, as a user meets them."""

import pathlib
import re
import resource
import subprocess
import sys

import gi

gi.require_version("Gst", "1.0")
from gi.repository import Gst

PAGE = (pathlib.Path(__file__).resolve().parents[3] / "docs/guides/colour.md").read_text()
WIDTH, HEIGHT = 64, 48


def launch(description, **options):
    return subprocess.run(f"gst-launch-1.0 -q {description}", shell=True,
                          capture_output=True, **options)


def thumbnail(description):
    """The first frame's pixels, as (red, green, blue)."""
    data = launch(f"{description} ! videoconvert ! video/x-raw,format=RGB ! videoscale"
                  f" ! video/x-raw,width={WIDTH},height={HEIGHT} ! fdsink", check=True).stdout
    assert len(data) == WIDTH * HEIGHT * 3
    return list(zip(data[0::3], data[1::3], data[2::3]))


def test_examples_are_in_colour():
    examples = re.findall(r"gst-launch-1.0 (.*?) num-buffers=\d+ (! rawisp[^!]*)", PAGE)
    assert len(examples) == PAGE.count("gst-launch-1.0")
    for source, isp in set(examples):
        if "output=infrared" not in isp:
            pixels = thumbnail(f"{source} num-buffers=1 {isp}")
            # A tint over the whole picture favours one colour only.
            for colour in range(3):
                assert any(2 * pixel[colour] > sum(pixel) + 20 for pixel in pixels), isp


def test_matrix_from_python():
    names = {"Gst": Gst}
    exec(re.search(r"```python\n(.*?)```", PAGE, re.S)[1], names)
    assert names["factors"] == [1.6, -0.4, -0.2, -0.3, 1.5, -0.2, 0, -0.6, 1.6]


def test_pictures_survive_an_encoder():
    for variant in "mono", "rgb", "rgbir":
        isp = f"mira220src device=emulator:variant={variant} num-buffers=1 ! rawisp"
        direct = thumbnail(isp)
        decoded = thumbnail(f"{isp} ! x264enc speed-preset=ultrafast pass=quant quantizer=4"
                            " ! video/x-h264,stream-format=byte-stream ! h264parse ! avdec_h264")
        errors = [abs(a - b) for pair in zip(direct, decoded) for a, b in zip(*pair)]
        assert sum(errors) / len(errors) < 3, (variant, sum(errors) / len(errors))


def test_short_memory_is_an_error():
    limit = 2_000_000 * 1024
    result = launch("fakesrc num-buffers=1 sizetype=fixed sizemax=268435456"
                    " ! video/x-bayer,format=rggb,width=16384,height=16384,framerate=1/1"
                    " ! rawdevelop ! video/x-raw,format=RGBA64_LE ! fakesink", text=True,
                    preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (limit, limit)))
    assert result.returncode == 1 and "not enough memory" in result.stderr, result.stderr


Gst.init(None)
test_examples_are_in_colour()
test_matrix_from_python()
test_short_memory_is_an_error()
if not all(map(Gst.ElementFactory.find, ["x264enc", "h264parse", "avdec_h264"])):
    print("Skipped the encoder: install GStreamer's ugly, bad and libav plugins.")
    sys.exit(77)
test_pictures_survive_an_encoder()
