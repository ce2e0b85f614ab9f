"""Runs tests/examples on the emulator, and checks what they print."""

import pathlib
import re
import subprocess
import sys
import tempfile
import unittest

EXAMPLES = pathlib.Path(__file__).resolve().parents[2] / "examples"
APPSINK = pathlib.Path(sys.argv.pop()).resolve()


def run(*command, cwd=None):
    return subprocess.run(command, cwd=cwd, check=True, stdout=subprocess.PIPE, text=True).stdout


def numbers(text):
    return [[float(n) for n in re.findall(r"[\d.]+", line)] for line in text.splitlines()]


class Examples(unittest.TestCase):
    def assert_mean_follows_exposure(self, rows):
        for exposure, mean, *_ in rows:
            self.assertAlmostEqual(mean / exposure / (rows[0][1] / rows[0][0]), 1, delta=0.05)

    def test_tutorial(self):
        page = (EXAMPLES.parents[1] / "docs" / "guides" / "tutorial.md").read_text()
        rows = numbers(run(sys.executable, "-c", re.search(r"```python\n(.*?)```", page, re.S)[1]))
        self.assertEqual(len(rows), 10)
        # Auto exposure aims for 40 % of the range.
        self.assertAlmostEqual(rows[-1][1] / 4095, 0.4, delta=0.05)

    def test_appsink(self):
        rows = numbers(run(APPSINK, "emulator:paced=0,noise=0"))
        self.assertEqual([row[0] for row in rows], list(range(10)))
        for _, exposure, gain, corner in rows:
            # The chart's background is 0.3 of white, which fills 12 bits in 10 ms.
            self.assertAlmostEqual(corner, 0.3 * 4095 * gain * exposure / 10000, delta=3)

    def test_appsink_reports_an_error(self):
        result = subprocess.run([APPSINK, "emulator:absent"], capture_output=True, text=True)
        self.assertEqual(result.returncode, 1)
        self.assertIn("does not exist", result.stderr)

    def test_numpy_frames(self):
        rows = numbers(run(sys.executable, EXAMPLES / "numpy-frames.py", "emulator:paced=0"))
        self.assertAlmostEqual(rows[0][0], 2000, delta=130)
        self.assertAlmostEqual(rows[-1][0], 6000, delta=130)
        self.assertEqual({row[2] for row in rows}, {320 * 320})
        self.assert_mean_follows_exposure(rows)

    def test_bracketing(self):
        rows = numbers(run(sys.executable, EXAMPLES / "bracketing.py", "emulator:paced=0"))
        self.assertEqual({round(row[0], -2) for row in rows}, {500, 2000, 8000})
        self.assert_mean_follows_exposure(rows)

    def test_stereo(self):
        self.assertEqual(numbers(run(sys.executable, EXAMPLES / "stereo.py")), [[i, i] for i in range(5)])

    def test_calibrate(self):
        with tempfile.TemporaryDirectory() as name:
            folder = pathlib.Path(name)
            run(EXAMPLES / "calibrate.sh", cwd=folder)
            defects = [line for line in (folder / "defects.txt").read_text().splitlines() if line[:1].isdigit()]
            # The eight check pixels do not respond to light either.
            self.assertEqual(len(defects), 40 + 8)
            self.assertEqual((folder / "corrected.png").read_bytes()[1:4], b"PNG")


unittest.main()
