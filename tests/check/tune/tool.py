"""Runs gst-ams-tune-1.0 on a free loopback port, and talks to it as its page does."""

import http.client
import json
import signal
import subprocess
import tempfile
import time
import urllib.parse
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

TIMEOUT = 90
T = TypeVar("T")


def wait_for(condition: Callable[[], T], what: str) -> T:
    deadline = time.monotonic() + TIMEOUT
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited in vain for {what}")
        time.sleep(0.05)
    return result


class Refused(Exception):
    pass


class Tool:
    def __init__(self, program: str, folder: Path, *pipeline: str) -> None:
        self.folder = folder
        self.log = tempfile.TemporaryFile("w+", errors="replace")
        self.process = subprocess.Popen([program, "--port=0", "--folder", folder, *pipeline],
                                        stdout=subprocess.PIPE, stderr=self.log)
        first_line = self.process.stdout.readline().decode()
        if not first_line.startswith("Open "):
            raise RuntimeError(f"the tool did not start: {self.stop()}")
        self.url = first_line.split()[1]
        self.address = urllib.parse.urlsplit(self.url)

    def stop(self) -> tuple[int, str]:
        """Presses Ctrl+C. Returns the exit status, and what went to stderr."""
        self.process.send_signal(signal.SIGINT)
        try:
            self.process.communicate(timeout=TIMEOUT)
        finally:
            self.process.kill()
        if not self.log.closed:
            with self.log:
                self.log.seek(0)
                self.result = self.process.returncode, self.log.read()
        return self.result

    def request(self, method: str, path: str, body: Any = None, **headers: str) -> tuple[int, bytes]:
        """A path without a leading slash comes after the token."""
        connection = http.client.HTTPConnection(self.address.netloc, timeout=TIMEOUT)
        try:
            connection.request(method, path if path.startswith("/") else self.address.path + path, body, headers)
            response = connection.getresponse()
            return response.status, response.read()
        finally:
            connection.close()

    def call(self, request: str, **members: Any) -> dict[str, Any]:
        reply = json.loads(self.request("POST", request, json.dumps(members))[1])
        if "error" in reply:
            raise Refused(reply["error"])
        return reply

    def controls(self) -> dict[tuple[str, str], dict[str, Any]]:
        """By group and name."""
        return {(group["name"], control["name"]): control
                for group in self.call("state")["groups"] for control in group["controls"]}

    def get(self, name: str) -> str:
        return next(control["value"] for key, control in self.controls().items() if key[1] == name)

    def set(self, name: str, value: object) -> None:
        group = next(key[0] for key in self.controls() if key[1] == name)
        self.call("set", group=group, name=name, value=str(value))

    def wait_for_frames(self, count: int) -> None:
        last = self.call("state")["frames"] + count
        wait_for(lambda: self.call("state")["frames"] >= last, f"{count} frames")

    def saved(self) -> list[Path]:
        return [self.folder / name for name in self.call("state")["saved"]]
