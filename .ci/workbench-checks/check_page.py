"""The page must show its parts in a real browser, fetch nothing, and keep text as text. So must DOT and SVG."""

import shutil
import subprocess
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from common import SAMPLES, earley
from playwright.sync_api import Page, sync_playwright

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
HOSTILE = "</title></svg><img/src=x/onerror=alert(1)>&amp;]]>\\"

# The captions that spill out of their box, whose box is outside its picture, or that overlap another.
MISPLACED = """() => [...document.querySelectorAll("svg")].flatMap((svg) => {
    const within = (a, b) => a.left >= b.left && a.right <= b.right && a.top >= b.top && a.bottom <= b.bottom;
    const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    const nodes = [...svg.querySelectorAll(".node")].map((node) => ({
        caption: node.querySelector("text").textContent,
        text: node.querySelector("text").getBoundingClientRect(),
        box: node.querySelector("rect").getBoundingClientRect(),
    }));
    const fits = (node) => within(node.text, node.box) && within(node.box, svg.getBoundingClientRect());
    const collides = (node) => nodes.some((other) => other !== node && meet(node.box, other.box));
    return nodes.filter((node) => !fits(node) || collides(node)).map((node) => node.caption);
})"""


def show(page: Page, folder: Path, *arguments: str | Path) -> None:
    """Opens the page that the workbench writes, and checks what holds of every page."""
    path = folder / "page.html"
    earley(*arguments, "--html", path)
    page.goto(path.as_uri())
    assert page.locator("script, img, link, iframe").count() == 0
    assert (misplaced := page.evaluate(MISPLACED)) == [], f"{arguments}: {misplaced}"
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), f"{arguments} is wider than the window"


def check_ambiguous_sentence(page: Page, folder: Path) -> None:
    sentence = "I saw the man with a telescope"
    show(page, folder, "parse", SAMPLES / "english.pcfg", "-i", sentence)
    assert page.inner_text("h1") == "Accepted, with 2 parses"
    assert page.locator("#trees svg").count() == 2
    assert page.locator("#forest .ambiguous text").all_text_contents() == ["VP"]
    fills = [page.locator(f"#forest {node} rect").first.evaluate("e => getComputedStyle(e).fill") for node in (".ambiguous", ".node")]
    assert fills[0] != fills[1]
    for picture in page.locator("svg").all():
        words = picture.locator(".token text").evaluate_all("all => all.map(e => [e.getBBox().x, e.textContent])")
        assert " ".join(word for _, word in sorted(words)) == sentence


def check_matrix(page: Page, folder: Path) -> None:
    question = folder / "question.txt"
    question.write_text("axa+a\n")
    show(page, folder, SAMPLES / "sums.jerly", question)
    cell = page.locator("#matrix tbody tr").nth(0).locator("td").nth(5)
    assert cell.inner_text().split() == ["S->S+A.", "S->S.+A"]
    question.write_text("a+b\n")
    show(page, folder, SAMPLES / "sums.jerly", question)
    assert "canNOT" in page.inner_text("h1") and page.inner_text("mark") == "b"


def check_large_and_tangled(page: Page, folder: Path) -> None:
    show(page, folder, "parse", SAMPLES / "calc.earley", "-i", "f(1, -2) * " * 500 + "3")
    assert page.locator("#forest .cut").is_visible() and page.locator("#matrix .cut").first.is_visible()
    (folder / "cycle.txt").write_text("S->SAS\nS->A\nA->S\nA->\nA->a\n")
    show(page, folder, "parse", folder / "cycle.txt", "-i", "aaa")
    assert "infinitely many" in page.inner_text("h1")


def check_hostile_text(page: Page, folder: Path) -> None:
    grammar = folder / "<b>.cfg"
    grammar.write_text(f"S<i> -> '{HOSTILE}' | A\nA -> '{HOSTILE}'\n")
    show(page, folder, "parse", grammar, "-i", HOSTILE)
    assert page.inner_text(".input") == HOSTILE and page.inner_text("#grammar pre") == grammar.read_text().strip()
    dot = earley("parse", grammar, "-i", HOSTILE, "--dot", "-").stdout
    drawn = subprocess.run(["dot", "-Tsvg"], input=dot, stdout=subprocess.PIPE, text=True, check=True).stdout
    for svg in [drawn, earley("diagram", grammar).stdout]:
        assert HOSTILE in "".join(ElementTree.fromstring(svg).itertext())


def main() -> None:
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET).new_page()
        events: list[str] = []
        page.on("request", lambda request: events.append(request.url))
        page.on("console", lambda message: events.append(message.text))
        page.on("dialog", lambda dialog: events.append(dialog.message))
        for check in [check_ambiguous_sentence, check_matrix, check_large_and_tangled, check_hostile_text]:
            check(page, Path(folder))
        assert set(events) == {Path(folder, "page.html").as_uri()}, events
    print("the page is sound in Chromium")


if __name__ == "__main__":
    main()
