"""A headless Chromium, driven through its debugging pipe as a reader would drive it."""

import base64
import json
import os
import select
import shutil
import subprocess

_BROWSERS = ("chromium", "chromium-browser", "google-chrome")
_OFFLINE = ("--disable-background-networking", "--disable-component-update", "--no-first-run")
_KEY_CODES = {"Enter": 13, "Escape": 27, "Tab": 9}
# Chromium takes commands on descriptor 3 and answers on 4.
_CONNECT = 'exec "$@" 3<&0 4>&1 >/dev/null </dev/null'
_HELPERS = """
var one = selector => document.querySelector(selector);
var every = selector => [...document.querySelectorAll(selector)];
var seen = selector => every(selector).filter(each => each.checkVisibility());
var until = async test => {
  for (let tries = 0; !test(); tries++) {
    if (tries == 500) throw new Error(`never true: ${test}`);
    await new Promise(done => setTimeout(done, 20));
  }
};
"""


def find_browser() -> list[str] | None:
    """Return the command that starts a headless Chromium, or None if none is installed."""
    program = next(filter(None, map(shutil.which, _BROWSERS)), None)
    if program is None:
        return None
    # As root, which is usual in a container, it starts only without its sandbox.
    sandbox = ["--no-sandbox"] if os.geteuid() == 0 else []
    return [program, "--headless", *_OFFLINE, *sandbox]


class Browser:
    def __init__(self, profile):
        flags = ["--remote-debugging-pipe", "--hide-scrollbars", f"--user-data-dir={profile}"]
        line = ["sh", "-c", _CONNECT, "sh", *find_browser(), *flags]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
        self.process = subprocess.Popen(line, bufsize=0, **pipes)
        self.unread, self.session, self.errors = b"", {}, []
        target = self.send("Target.createTarget", url="about:blank")
        self.session = self.send("Target.attachToTarget", flatten=True, **target)
        self.send("Page.enable")
        self.send("Runtime.enable")
        self.send("Emulation.setFocusEmulationEnabled", enabled=True)

    def send(self, method, wait_for=None, **params):
        message = {"id": 1, "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(message).encode() + b"\0")
        answer = None
        while answer is None or wait_for:
            message = self.receive()
            assert "error" not in message, message
            answer = message.get("result", answer)
            wait_for = None if message.get("method") == wait_for else wait_for
            if message.get("method") == "Runtime.exceptionThrown":
                self.errors.append(message)
        return answer

    def receive(self):
        while b"\0" not in self.unread:
            assert select.select([self.process.stdout], [], [], 120)[0], "Chromium is silent"
            part = os.read(self.process.stdout.fileno(), 2**20)
            assert part, "Chromium has ended"
            self.unread += part
        message, _, self.unread = self.unread.partition(b"\0")
        return json.loads(message)

    def open(self, address, width=1200, height=800, theme="light", scripts=True):
        self.send("Page.navigate", "Page.loadEventFired", url="about:blank")
        self.resize(width, height)
        self.emulate(theme=theme)
        self.send("Emulation.setScriptExecutionDisabled", value=not scripts)
        self.send("Page.navigate", "Page.loadEventFired", url=address)

    def resize(self, width, height=800):
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.send("Emulation.setDeviceMetricsOverride", **size)

    def emulate(self, media="screen", theme="light"):
        features = [{"name": "prefers-color-scheme", "value": theme}]
        self.send("Emulation.setEmulatedMedia", media=media, features=features)

    def __call__(self, code):
        """Return the value of some JavaScript, which may use the helpers above."""
        options = {"returnByValue": True, "awaitPromise": True}
        answer = self.send("Runtime.evaluate", expression=_HELPERS + code, **options)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def press(self, key):
        event = {"key": key, "windowsVirtualKeyCode": _KEY_CODES[key]}
        text = "\r" if key == "Enter" else ""
        self.send("Input.dispatchKeyEvent", type="keyDown", text=text, **event)
        self.send("Input.dispatchKeyEvent", type="keyUp", **event)

    def follow(self, selector):
        """Put the keyboard on a link or button, and press Enter."""
        self(f"one({json.dumps(selector)}).focus()")
        self.press("Enter")

    def print_a4(self):
        return base64.b64decode(
            self.send("Page.printToPDF", paperWidth=8.27, paperHeight=11.69)["data"]
        )

    def close(self):
        self.process.terminate()
        self.process.communicate()
