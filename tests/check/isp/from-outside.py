"""What only another process shows: stock PyGObject, and a limit on memory."""

import resource
import subprocess
import sys
import warnings

sys.modules["gi.overrides.Gst"] = None  # type: ignore[assignment]

import gi

gi.require_version("Gst", "1.0")
from gi.repository import Gst


def test_levels() -> None:
    """As docs/guides/processing.md gives it."""
    blc = Gst.ElementFactory.make("rawisp", None).get_child_by_name("blc")
    Gst.util_set_object_arg(blc, "levels", "<64,66,66,65>")
    _, array = Gst.util_get_object_array(blc, "levels")
    assert [array.get_nth(i) for i in range(array.n_values)] == [64, 66, 66, 65]


def test_short_memory_is_an_error(rest: str) -> None:
    line = f"gst-launch-1.0 videotestsrc num-buffers=1 pattern=black ! video/x-raw,format=GRAY8,width=16384,height=12000 ! {rest}"
    result = subprocess.run(
        line.split(),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (1500 << 20, 1500 << 20)),
        capture_output=True,
        text=True,
        check=False,
    )
    assert result.returncode > 0 and "not enough memory" in result.stderr, result


warnings.simplefilter("ignore", DeprecationWarning)
Gst.init(None)
test_levels()
test_short_memory_is_an_error("rawisp ! video/x-raw,format=RGBA64_LE ! fakesink")
test_short_memory_is_an_error("rawdevelop ! video/x-raw,format=RGBA64_LE ! videoconvert ! video/x-raw,format=RGB ! fakesink")
