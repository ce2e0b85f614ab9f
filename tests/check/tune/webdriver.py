"""Headless Chromium, through chromedriver's WebDriver protocol."""

import base64
import http.client
import json
import os
import shutil
import subprocess
import tempfile
from typing import Any

from tool import TIMEOUT, wait_for

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
DRIVER = shutil.which("chromedriver")
FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
         "--disable-component-update", "--disable-sync", "--disable-dev-shm-usage", "--no-proxy-server"]


class Browser:
    def __init__(self) -> None:
        self.profile = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        self.driver = subprocess.Popen([DRIVER, "--port=0"], stdout=subprocess.PIPE, text=True)
        self.session = "/session"
        try:
            started = next(line for line in self.driver.stdout if "successfully on port" in line)
            self.port = int(started.split()[-1].rstrip("."))
            flags = [*FLAGS, f"--user-data-dir={self.profile.name}"] + ["--no-sandbox"] * (os.geteuid() == 0)
            self.session += "/" + self.send("", capabilities={"alwaysMatch": {
                "goog:chromeOptions": {"binary": CHROMIUM, "args": flags},
                "goog:loggingPrefs": {"browser": "WARNING"}}})["sessionId"]
        except BaseException:
            self.driver.kill()
            raise

    def close(self) -> None:
        try:
            self.send("", "DELETE")
        finally:
            self.driver.terminate()
            self.driver.wait()
            self.driver.stdout.close()
            self.profile.cleanup()

    def send(self, path: str, method: str = "POST", **members: Any) -> Any:
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=2 * TIMEOUT)
        try:
            connection.request(method, self.session + path, json.dumps(members) if method == "POST" else None)
            response = connection.getresponse()
            value = json.load(response)["value"]
        finally:
            connection.close()
        if response.status != 200:
            raise RuntimeError(value["message"])
        return value

    def resize(self, width: int, height: int, scale: int = 1) -> None:
        """Sets the page's size, which may be less than a window's smallest."""
        self.send("/goog/cdp/execute", cmd="Emulation.setDeviceMetricsOverride",
                  params={"width": width, "height": height, "deviceScaleFactor": scale, "mobile": False})

    def open(self, url: str) -> None:
        self.send("/url", url=url)

    def run(self, script: str, *arguments: object) -> Any:
        return self.send("/execute/sync", script=script, args=arguments)

    def find(self, selector: str) -> dict[str, str]:
        """Waits until there is such an element."""
        return wait_for(lambda: self.run("return document.querySelector(arguments[0])", selector), selector)

    def command(self, selector: str, command: str, method: str = "POST", **members: Any) -> Any:
        (element,) = self.find(selector).values()
        return self.send(f"/element/{element}/{command}", method, **members)

    def click(self, selector: str) -> None:
        self.command(selector, "click")

    def type(self, selector: str, text: str) -> None:
        """Selects all, types over it and presses Enter."""
        self.command(selector, "value", text=f"\ue009a\ue000{text}\ue007")

    def text(self, selector: str) -> str:
        """As far as it is displayed."""
        return self.command(selector, "text", "GET")

    def drag(self, selector: str, *fingers: list[tuple[int, int]], pointer: str = "mouse") -> None:
        """Each finger has a path, in pixels from the element's centre."""
        origin = self.find(selector)
        sources = []
        for index, path in enumerate(fingers):
            first, *rest = [{"type": "pointerMove", "origin": origin, "x": x, "y": y} for x, y in path]
            sources.append({"type": "pointer", "id": f"{pointer}{index}", "parameters": {"pointerType": pointer},
                            "actions": [first, {"type": "pointerDown", "button": 0}, *rest,
                                        {"type": "pointerUp", "button": 0}]})
        self.send("/actions", actions=sources)

    def screenshot(self) -> bytes:
        return base64.b64decode(self.send("/screenshot", "GET"))

    def take_console_problems(self) -> list[str]:
        return [entry["message"] for entry in self.send("/se/log", type="browser")]
