"""Measure how soon the picture of `bedmodel explore` follows the flow's slider, in a browser.

python -m scripts.benchmark_page [FILE.png]     it also saves a picture of the page, if asked
"""

import statistics
import sys

from scripts.browser import browser, served

#: One step of the slider, and the milliseconds until the new picture has been painted.
STEP = """(step) => new Promise((resolve, reject) => {
    setTimeout(() => reject(new Error("the picture did not change")), 10000);
    const slider = document.querySelector("input[data-slides^='flow.']"), start = performance.now();
    const watch = new MutationObserver(() => {
        watch.disconnect();
        requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
    });
    watch.observe(document.getElementById("picture"), { childList: true });
    slider.focus();
    slider.valueAsNumber += step;
    slider.dispatchEvent(new Event("input", { bubbles: true }));
})"""

if __name__ == "__main__":
    with served() as address, browser() as chromium:
        page = chromium.new_page(viewport={"width": 1280, "height": 680})
        page.goto(address)
        for name in ("semifluidized", "shell-and-tube-cooler", "murthy-air", "seawater-heater"):
            page.select_option("#picked", name)
            page.wait_for_selector(f"#command:has-text('{name}')")
            page.wait_for_selector(".tick")
            if name == "semifluidized" and sys.argv[1:]:
                page.screenshot(path=sys.argv[1])
            times = []
            for index in range(40):
                page.wait_for_timeout(300 * (index % 4 == 0))  # so that some steps meet the bands
                times.append(page.evaluate(STEP, 1 if index % 10 < 5 else -1) / 1000)
            middle, worst = statistics.median(times), max(times)
            print(f"{name:24} median {middle:.3f} s, worst of 40 {worst:.3f} s   at most 0.2")
