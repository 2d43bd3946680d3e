"""How soon the board is usable, and how soon a drag gets its verdict. It needs Playwright and Chromium.

usage: board.py [INSTANCE [PROGRAM]] [--starts N] [--drags N]
"""

import argparse
import os
import random
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median

from measuring import IRPSIM, measure, print_markdown
from playwright.sync_api import Browser, Page, sync_playwright

QUIET = ["background-networking", "component-update", "gpu", "quic", "sync"]
# The verdict, the timeline, the map's labels and the tanks' levels are all there.
USABLE = """() => document.querySelector("#timeline.drawn .stop") && document.querySelector(".label")
    && document.querySelector(".gauge[data-urgency]")"""
# From letting go until the second frame with the answer is painted, by when the timeline is redrawn.
STOPWATCH = """() => {
    window.measured = new Promise((resolve) => addEventListener("pointerup", ({ timeStamp }) => {
        const painted = () => setTimeout(() => resolve(performance.now() - timeStamp));
        const observer = new MutationObserver(() => {
            observer.disconnect();
            requestAnimationFrame(() => requestAnimationFrame(painted));
        });
        observer.observe(document.getElementById("verdict"), { childList: true });
    }, { once: true, capture: true }));
}"""
# The drops that are in view, and not hidden behind the timeline's edges.
DROPS = """() => [...document.querySelectorAll(".stop.drop i")].flatMap((mark) => {
    const { x, y, width, height } = mark.getBoundingClientRect();
    const spot = [x + width / 2, y + height / 2];
    return document.elementFromPoint(...spot) === mark ? [spot] : [];
})"""


@contextmanager
def opened(browser: Browser, instance: str, program: Path) -> Iterator[tuple[Page, float, float]]:
    """The page, and the seconds until it is usable from the command's start and from its address."""
    page, began = browser.new_page(viewport={"width": 1400, "height": 900}), time.perf_counter()
    with tempfile.TemporaryDirectory() as folder:
        command = [IRPSIM, "board", instance, str(program), "--no-browser"]
        with subprocess.Popen(
            command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
        ) as process:
            try:
                assert process.stdout
                address, listening = process.stdout.readline().strip(), time.perf_counter()
                page.goto(address, wait_until="commit")
                page.wait_for_function(USABLE)
                yield page, time.perf_counter() - began, time.perf_counter() - listening
            finally:
                page.close()
                process.terminate()


def drags(page: Page, number: int) -> Iterator[float]:
    """Milliseconds. Each takes a drop to another drop's place, and is undone."""
    draw = random.Random(1)
    while number:
        source, target = draw.sample(page.evaluate(DROPS), 2)
        page.mouse.move(*source)
        page.mouse.down()
        page.mouse.move(*target, steps=4)
        if page.is_hidden("#drag-cover") or ":" not in page.inner_text(
            "#drag-hint"
        ):  # it would change nothing
            page.keyboard.press("Escape")
            page.mouse.up()
            continue
        page.wait_for_timeout(100)  # as a hand comes to rest
        page.evaluate(STOPWATCH)
        page.mouse.up()
        yield page.evaluate("window.measured")
        page.click("#undo")
        page.wait_for_selector("#undo:disabled")
        page.wait_for_timeout(300)
        number -= 1


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instance", nargs="?", default="V2.22")
    parser.add_argument("program", nargs="?", type=Path, help="by default, one from 20 s of search")
    parser.add_argument("--starts", type=int, default=5)
    parser.add_argument("--drags", type=int, default=40)
    options = parser.parse_args()
    instance = str(Path(options.instance).resolve()) if Path(options.instance).exists() else options.instance
    executable = (
        os.environ.get("IRPSIM_CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    )

    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        program = (options.program or Path(folder, "program.xml")).resolve()
        if not options.program:
            measure(IRPSIM, "solve", instance, "-o", program, "--time-limit", 20, "--best-effort")
        flags = ["--no-first-run", *(f"--disable-{what}" for what in QUIET)]
        browser = playwright.chromium.launch(executable_path=executable, args=flags)
        from_command, from_address, verdicts = [], [], []
        for start in range(options.starts):
            with opened(browser, instance, program) as (page, whole, loading):
                from_command.append(whole)
                from_address.append(loading)
                verdicts += [] if start else list(drags(page, options.drags))
    rows = [
        ("From the command to a usable page, s", from_command, ".2f"),
        ("Of that, in the browser, s", from_address, ".2f"),
        ("From letting go of a stop to its verdict, ms", verdicts, ".0f"),
    ]
    print_markdown(
        [options.instance, "Runs", "Median", "Slowest"],
        (
            [name, len(values), f"{median(values):{form}}", f"{max(values):{form}}"]
            for name, values, form in rows
        ),
    )


if __name__ == "__main__":
    main()
