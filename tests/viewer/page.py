"""The viewer in headless Chromium, driven as a user drives it."""
import base64
import io
import json
import os
import pathlib
import re
import shutil
import urllib.parse

from PIL import Image, ImageColor
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select

from support.process import wait_until

# The modifiers of a mouse event.
ALT, SHIFT = 1, 8

# Chromium without the browser's own windows, which opens a page in half the time. Not Debian's
# script on PATH: the driver would end the script, and leave the program running.
HEADLESS_SHELL = "/usr/lib/chromium/chromium-headless-shell"


def start_chromium():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which(HEADLESS_SHELL) or shutil.which("chromium")
    for flag in ("headless=new", "no-sandbox", "disable-gpu", "disable-dev-shm-usage",
                 "no-proxy-server", "disable-background-networking", "disable-component-update",
                 "host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"):
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    return webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)


class Page:
    def __init__(self, driver):
        self.driver = driver
        self.resize(1440, 900)
        self.set_scheme("light")

    # ---- The browser ----

    def resize(self, width, height):
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": height, "deviceScaleFactor": 1, "mobile": False})

    def set_scheme(self, scheme):
        self.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {
            "features": [{"name": "prefers-color-scheme", "value": scheme}]})

    def open(self, url, fragment=""):
        # A change of the fragment alone would load nothing.
        if self.driver.current_url != "about:blank":
            self.driver.get("about:blank")
        self.driver.get(f"{url}/#{fragment}")

    def faults(self):
        """Script errors and refused loads. The daemon's error answers are not faults."""
        return [entry["message"] for entry in self.driver.get_log("browser")
                if entry["level"] in ("WARNING", "SEVERE")
                and (entry["source"] != "network" or "/viewer/" in entry["message"])]

    def evaluate(self, expression, **modules):
        """The expression's value, with the viewer's state and the named modules in scope."""
        imports = "".join(f"const {name} = await import('./viewer/{path}.js');"
                          for name, path in modules.items())
        return self.driver.execute_script(f"""return (async () => {{
            const {{state}} = await import('./viewer/model/state.js'); {imports}
            return {expression};
        }})()""")

    def next_frame(self):
        self.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")

    # ---- What is shown ----

    def __getitem__(self, selector):
        return self.driver.find_element(By.CSS_SELECTOR, selector)

    def texts(self, selector):
        return [found.text for found in self.driver.find_elements(By.CSS_SELECTOR, selector)]

    def button(self, text):
        return self.driver.find_element(By.XPATH, f"//button[normalize-space(.//text())='{text}']")

    def shown(self, selector):
        """Waits for the element to appear."""
        wait_until(lambda: self[selector].is_displayed())
        return self[selector]

    def value(self, selector):
        return self[selector].get_property("value")

    def plan(self):
        """Waits until the request's answer is drawn, and returns the plan, if there is one."""
        wait_until(lambda: self.evaluate("!state.planning && Boolean(state.plan || state.problem)"))
        self.next_frame()
        return self.evaluate("state.plan")

    def settle(self):
        """Waits for any plan or preview. Its answer moves the controls, so a click could miss."""
        wait_until(lambda: self.evaluate(
            "!state.planning && !document.querySelector('#import-dialog [aria-busy=true]')"))

    def address(self):
        fragment = urllib.parse.urlsplit(self.driver.current_url).fragment
        return dict(urllib.parse.parse_qsl(fragment))

    def pixel(self, x, y):
        """Where in the window a point of the map is."""
        left, top = self.evaluate(f"camera.toPixel(state.camera, [{x}, {y}])",
                                  camera="model/camera")
        corner = self["#map"].rect
        return round(corner["x"] + left), round(corner["y"] + top)

    def box(self, selector):
        return self.driver.execute_script("return arguments[0].getBoundingClientRect()",
                                          self[selector])

    def middle(self, selector):
        box = self.box(selector)
        return round(box["x"] + box["width"] / 2), round(box["y"] + box["height"] / 2)

    def screenshot(self, name=None):
        self.next_frame()
        png = self.driver.execute_cdp_cmd("Page.captureScreenshot", {"optimizeForSpeed": True})
        image = Image.open(io.BytesIO(base64.b64decode(png["data"]))).convert("RGB")
        if name and "SCREENSHOTS" in os.environ:
            folder = pathlib.Path(os.environ["SCREENSHOTS"])
            folder.mkdir(parents=True, exist_ok=True)
            image.save(folder / f"{name}.png", compress_level=1)
        return image

    def labels(self):
        """Each line of text on the map, with its box in the stage's pixels."""
        return self.evaluate("""(async () => {
            const context = document.querySelector("#labels").getContext("2d"), labels = [];
            context.fillText = (text, x, y) => {
              const half = context.measureText(text).width / 2, transform = context.getTransform();
              const [a, b] = [-1, 1].map((sign) =>
                transform.transformPoint({x: x + sign * half, y: y + sign * 6}));
              labels.push({text, box: [a.x, a.y, b.x, b.y]});
              CanvasRenderingContext2D.prototype.fillText.call(context, text, x, y);
            };
            store.update({camera: {...state.camera}});
            await new Promise(requestAnimationFrame);
            delete context.fillText;
            return labels;
        })()""", store="model/state")

    def colour_at(self, x, y):
        return self.screenshot().getpixel(self.pixel(x, y))

    def colour(self, name):
        """One of theme.css."""
        return ImageColor.getrgb(self.evaluate(
            f"getComputedStyle(document.body).getPropertyValue('--{name}').trim()"))

    # ---- What a user does ----

    def mouse(self, kind, pixel, **more):
        self.driver.execute_cdp_cmd("Input.dispatchMouseEvent", {
            "type": f"mouse{kind}", "x": pixel[0], "y": pixel[1], "button": "left",
            "clickCount": 1, **more})

    def click(self, pixel, **more):
        for kind in ("Pressed", "Released"):
            self.mouse(kind, pixel, **more)
        self.next_frame()

    def drag(self, start, end, **more):
        self.mouse("Pressed", start, **more)
        self.mouse("Moved", [(a + b) / 2 for a, b in zip(start, end)], **more)
        self.mouse("Moved", end, **more)
        self.mouse("Released", end, **more)
        self.next_frame()

    def wheel(self, pixel, travel):
        before = self.evaluate("state.camera.scale")
        self.mouse("Wheel", pixel, button="none", deltaX=0, deltaY=travel)
        wait_until(lambda: self.evaluate("state.camera.scale") != before)

    def press(self, *keys):
        webdriver.ActionChains(self.driver).send_keys(*keys).perform()
        self.next_frame()

    def tab_to(self, selector):
        for _ in range(60):
            if self.driver.switch_to.active_element == self[selector]:
                return
            webdriver.ActionChains(self.driver).send_keys(Keys.TAB).perform()
        raise AssertionError(f"Tab never reaches {selector}")

    def fill(self, selector, text):
        self[selector].send_keys(Keys.CONTROL, "a", Keys.NULL, Keys.DELETE, text, Keys.TAB)
        self.settle()

    def choose(self, selector, value):
        Select(self[selector]).select_by_value(value)
        self.settle()

    def drop(self, files):
        """Drops {name: bytes} on the page."""
        encoded = [[name, base64.b64encode(data).decode()] for name, data in files.items()]
        self.driver.execute_script("""
            const dataTransfer = new DataTransfer();
            for (const [name, data] of arguments[0]) {
              const bytes = Uint8Array.from(atob(data), (c) => c.charCodeAt(0));
              dataTransfer.items.add(new File([bytes], name));
            }
            for (const type of ["dragover", "drop"]) {
              document.body.dispatchEvent(
                new DragEvent(type, {dataTransfer, bubbles: true, cancelable: true}));
            }""", encoded)
        self.previewed()

    def save(self):
        """Clicks Save, and returns what the editor then says of the changes."""
        self["#save"].click()
        wait_until(lambda: not self.evaluate("state.saving"))
        return self["#save-status"].text

    def previewed(self):
        """Waits until the import's preview is drawn."""
        wait_until(lambda: self["#import-dialog form"].get_attribute("aria-busy") == "false")
        self.next_frame()

    def copied_request(self):
        """The body of the command that "Copy as curl" gives."""
        self.settle()
        self["#copy"].click()
        return json.loads(re.search(r"-d '(.*)'$", self.value("#curl"))[1])
