"""The command line, and what the server refuses."""

import os
import socket
import subprocess
import unittest

from case import PROGRAM, ToolTest, mira220
from tool import TIMEOUT, Refused, wait_for


class Server(ToolTest):
    def test_token(self):
        tool, other = self.start(mira220()), self.start(mira220())
        token = tool.address.path
        self.assertRegex(tool.url, r"^http://127\.0\.0\.1:\d+/[0-9a-f]{32}/$")
        self.assertEqual(tool.request("GET", "")[0], 200)
        for prefix in ("/", other.address.path, token[:-2] + "/", token[:-1] + "0/", "/x" + token):
            for method, name in (("GET", ""), ("GET", "main.js"), ("POST", "snapshot")):
                self.assertEqual(tool.request(method, prefix + name, "{}")[0], 403, prefix + name)
        self.assertEqual(os.listdir(self.folder), [])

    def test_host_and_origin(self):
        tool = self.start(mira220())
        own = tool.address.netloc
        for status, headers in (
                (200, {"Origin": f"http://{own}"}),
                (200, {"Host": "localhost:9000", "Origin": "http://localhost:9000"}),
                (200, {"Host": socket.gethostname()}),
                (403, {"Host": "example.invalid"}),
                (403, {"Host": "localhost.example.invalid", "Origin": "http://localhost.example.invalid"}),
                (403, {"Origin": "http://example.invalid"}),
                (403, {"Origin": "http://127.0.0.1:1"}),
                (403, {"Origin": "null"})):
            self.assertEqual(tool.request("POST", "state", "{}", **headers)[0], status, headers)

    def test_size_limit(self):
        tool = self.start(mira220())
        for size, status in ((16384, 200), (16385, 413), (1 << 20, 413)):
            self.assertEqual(tool.request("POST", "state", "{}".ljust(size))[0], status)
        self.assertEqual(tool.request("POST", "state", iter([b"{}"]))[0], 411)

    def test_bad_requests(self):
        tool = self.start(mira220("", "name=camera"))
        for body in (b"", b" ", b"{", b"[]", b"null", b"{}", b"\xff\xfe", b"[" * 16000, b'{"a":' * 3000,
                     b'{"group":1,"name":null,"value":""}', b'{"group":"camera","name":"hflip","value":true}'):
            self.assertEqual(tool.request("POST", "set", body)[0], 400, body[:50])
        self.assertEqual(tool.request("POST", "nothing", "{}")[0], 400)
        self.assertEqual(tool.request("PUT", "state", "{}")[0], 405)
        for value in ("", "nan", "inf", "-1", "2", "bright"):
            with self.assertRaisesRegex(Refused, "is not a value of ae-target"):
                tool.set("ae-target", value)
        self.assertEqual(tool.get("ae-target"), "0.4")
        frame = tool.call("frame", x=2**40, y=-5, width=4, height=2**31, columns="many")
        self.assertEqual(frame["view"], {"x": 124, "y": 0, "width": 4, "height": 96})

    def test_no_path_device_or_register_can_be_set(self):
        tool = self.start(mira220("", "name=camera") + " ! rawisp ! filesink name=sink location=/dev/null")
        for name in ("device", "init-file", "register-log", "i2c-device", "i2c-address", "trigger-gpio",
                     "dark", "flat", "defect-map"):
            before = tool.get(name)
            with self.assertRaisesRegex(Refused, "only be set on the command line"):
                tool.set(name, 5)
            self.assertEqual(tool.get(name), before)
        for group, name in (("sink", "location"), ("camera", "name"), ("camera", "write-register")):
            with self.assertRaisesRegex(Refused, "no such control"):
                tool.call("set", group=group, name=name, value="5")

    def test_only_its_own_files_in_the_one_folder(self):
        tool = self.start(mira220())
        for path in (self.folder / "private", self.folder.parent / "private"):
            path.write_text("private")
        for _ in range(2):
            tool.call("snapshot", format="../x", name="../x", location="../x")
        first, second = tool.saved()
        self.assertNotEqual(first, second)
        self.assertEqual(sorted(os.listdir()), ["private", "saved"])
        self.assertEqual(tool.request("GET", f"saved/{first.name}"), (200, first.read_bytes()))
        for name in ("saved/private", "saved/../private", "saved/..%2fprivate", "saved/", "private"):
            self.assertIn(tool.request("GET", name)[0], (400, 404), name)
        with self.assertRaisesRegex(Refused, "no such job"):
            tool.call("start", job="../x")

    def test_a_wrong_value_leaves_the_stream_running(self):
        tool = self.start(mira220())
        tool.set("offset-y", 1399)
        wait_for(lambda: any("offset-y keeps" in message["text"] for message in tool.call("state")["messages"]), "the warning")
        tool.set("offset-y", 10)
        wait_for(lambda: tool.call("frame")["facts"]["offset-y"] == 10, "the new window")
        self.assertFalse(tool.call("state")["failed"])

    def test_a_stream_that_a_setting_stopped_starts_again(self):
        tool = self.start(mira220(",corrupt=20", "capture-error=abort"))
        wait_for(lambda: tool.call("state")["failed"], "the error")
        self.assertEqual(tool.call("state")["messages"][-1]["level"], "error")
        tool.set("capture-error", "keep")
        wait_for(lambda: tool.call("frame")["facts"]["sequence"] > 20, "a frame after the damaged one")
        self.assertFalse(tool.call("state")["failed"])

    def test_wrong_calls(self):
        taken = f"--port={self.start(mira220()).address.port}"
        for status, words, arguments in (
                (2, "There is no folder", ["--folder=absent", mira220()]),
                (2, "0 to 65535", ["--port=65536"]),
                (2, "nothingsrc", ["nothingsrc"]),
                (2, "one chain", ["fakesrc ! fakesink fakesrc ! fakesink"]),
                (1, "is no IP address", ["--address=here", mira220()]),
                (1, "Choose another --port", [taken, mira220()]),
                (1, "mira220src0: ", ["--port=0", "mira220src", "device=emulator:absent"])):
            result = subprocess.run([PROGRAM, *arguments], capture_output=True, text=True, timeout=TIMEOUT)
            self.assertEqual((result.returncode, result.stdout), (status, ""), result.stderr)
            self.assertIn(words, result.stderr)


unittest.main()
