"""Make docs/report.png, the picture of the report: python docs/report_picture.py"""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import sync_playwright

from pyharness import reproduce
from pyharness.views.report import report

# The picture is SEP's section, less its prose and its buttons.
CROP = """
#sep { padding: 14px; border: 0; }
#sep h2 { margin-bottom: 10px; }
#sep .stepper { --height: 412px; }
#sep :is(.summary, .controls, .state, .rules, .footnotes, .unlisted) { display: none; }
"""


def main() -> None:
    with TemporaryDirectory() as folder, sync_playwright() as playwright:
        file = Path(folder, "report.html")
        file.write_text(report(reproduce()).replace("</style>", f"{CROP}</style>"), "utf-8")
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1240, "height": 800})
        page.goto(file.as_uri())
        page.locator("#sep .canvas").evaluate("tree => tree.scrollBy(-120, 0)")
        page.locator("#sep").screenshot(path=Path(__file__).with_name("report.png"))


if __name__ == "__main__":
    main()
