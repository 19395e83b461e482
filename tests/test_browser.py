"""The workbook in a real browser: JupyterLab as `heatlib lab` starts it, and the built book."""

import functools
import http.server
import shutil
import threading
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).parent.parent
BOOK = ROOT / "build" / "book"
FIRST_LESSON = min(path.name for path in (ROOT / "notebooks").glob("*.ipynb"))
PATIENCE = 180_000  # ms: other tests share the processor
LOOPBACK_ONLY = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


@pytest.fixture
def page(need):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    need(chromium, "Chromium is not installed, so nothing was tested in a browser")
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=LOOPBACK_ONLY)
        page = browser.new_page(viewport={"width": 1280, "height": 1000})
        page.set_default_timeout(PATIENCE)
        yield page
        browser.close()


class Notebook:
    """A notebook that is open in JupyterLab, with its kernel ready."""

    def __init__(self, page):
        self.page = page
        page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status"
            " === 'idle'"
        )
        self.path = self.evaluate("panel.context.path")

    def evaluate(self, expression):
        return self.page.evaluate(
            f"() => {{ const panel = jupyterapp.shell.currentWidget; return {expression}; }}"
        )

    def cells(self):
        """The cells as the browser has them now, in the form of an .ipynb file."""
        return self.evaluate("panel.model.toJSON().cells")

    def cell(self, text):
        """Scroll to the first code cell whose source or output has `text`, and locate it."""
        index = next(
            index
            for index, cell in enumerate(self.cells())
            if cell["cell_type"] == "code" and text in f"{cell['source']} {cell['outputs']}"
        )
        self.evaluate(f"panel.content.activeCellIndex = {index}")
        self.evaluate(f"panel.content.scrollToItem({index}, 'center')")
        return self.page.locator(f".jp-Notebook .jp-Cell[data-windowed-list-index='{index}']")

    def run_all(self):
        """Run every cell, and return the errors and whatever went to stderr."""
        self.evaluate("jupyterapp.commands.execute('notebook:run-all-cells').then(() => null)")
        outputs = [output for cell in self.cells() for output in cell.get("outputs", [])]
        return [o for o in outputs if o["output_type"] == "error" or o.get("name") == "stderr"]

    def type_and_run(self, cell, source):
        """Replace the text of a located cell from the keyboard, and press Shift+Enter."""
        prompt = cell.locator(".jp-InputPrompt")
        before = prompt.inner_text()
        cell.locator(".cm-content").click()
        self.page.keyboard.press("ControlOrMeta+A")
        self.page.keyboard.insert_text(source)
        self.page.keyboard.press("Shift+Enter")
        expect(prompt).not_to_have_text(before)
        expect(prompt).not_to_contain_text("*")


@pytest.fixture
def open_notebook(page, start_lab, tmp_path):
    """Open a notebook of a fresh copy of the workbook; with no name, the one a student lands on."""
    server = start_lab(tmp_path / "mon cahier d'été")

    def open_notebook(name=None):
        path = f"lab/tree/{quote(name)}" if name else ""
        page.goto(f"{server.url}{path}?token={server.token}")
        return Notebook(page)

    return open_notebook


def test_a_student_reads_a_lesson_runs_it_and_moves_a_slider(open_notebook, page):
    lesson = open_notebook()
    assert lesson.path == FIRST_LESSON
    expect(page.locator(".jp-RenderedMarkdown h1")).to_be_visible()
    menus = page.locator(".lm-MenuBar-itemLabel").all_inner_texts()
    assert "Run" in menus and "Nbgrader" not in menus

    sketch = page.locator(".jp-RenderedMarkdown img").first
    expect(sketch).to_be_visible()
    expect(sketch).not_to_have_js_property("naturalWidth", 0)
    drawing = lesson.cell("# Figure:")
    expect(drawing.locator(".jp-InputPlaceholder")).to_contain_text("# Figure:")
    expect(drawing.locator(".jp-RenderedImage img")).to_be_visible()

    lab = lesson.cell("run this cell for the controls")
    expect(lab.locator(".jp-RenderedImage img")).to_be_visible()  # the static figure
    expect(lab.locator(".noUi-handle")).to_have_count(0)

    assert lesson.run_all() == []
    expect(lesson.cell("text/latex").locator("mjx-container").first).to_be_visible()
    expect(page.locator(".jp-RenderedMarkdown mjx-container").first).to_be_attached()
    expect(page.locator("mjx-merror")).to_have_count(0)

    lab = lesson.cell("run this cell for the controls")
    figure = lab.locator(".widget-output img")
    expect(figure).to_be_visible()
    before = figure.get_attribute("src")
    slider = lab.locator(".noUi-handle").first
    at_top = slider.get_attribute("aria-valuenow") == slider.get_attribute("aria-valuemax")
    slider.press("ArrowLeft" if at_top else "ArrowRight")
    expect(figure).not_to_have_attribute("src", before)
    expect(lab.locator("img")).to_have_count(1)

    lesson.type_and_run(lab, "print(6 * 7)")
    expect(lab.locator(".jp-OutputArea-output")).to_have_text("42")


def test_a_student_types_a_wrong_then_a_right_answer_and_reads_the_feedback(open_notebook, page):
    sheet = open_notebook("exercises/02_classification.ipynb")
    assert sheet.run_all() == []
    verdict = sheet.cell('check("1-02"').locator(".jp-OutputArea")
    expect(verdict).to_have_text("Exercise 1-02: not answered yet.")

    def answer(discriminant, kind):
        kinds = ["parabolic", "elliptic", "parabolic", kind]
        source = f"discriminants = [0, -4, 0, {discriminant}]\nkinds = {kinds}"
        sheet.type_and_run(sheet.cell("discriminants = "), source)
        page.keyboard.press("Shift+Enter")  # The check is the next cell.
        sheet.cell('check("1-02"')

    answer(-28, "elliptic")
    expect(verdict.locator("strong")).to_have_text("Exercise 1-02: not right yet.")
    expect(verdict.locator("li")).to_contain_text(["Look again at item 4."] * 2)
    expect(verdict).to_contain_text('For a hint, run hint("1-02", "discriminants").')

    answer(100, "hyperbolic")
    expect(verdict.locator("strong")).to_have_text("Exercise 1-02: all right.")

    practice = 'from heatlib.exercises import practice\npractice("plate matrix", "Zoé").solution'
    sheet.type_and_run(cell := sheet.cell("discriminants = "), practice)
    expect(cell.locator(".jp-OutputArea mjx-container[display=true]").first).to_be_attached()
    expect(page.locator("mjx-merror")).to_have_count(0)


def test_a_blank_sheet_shows_its_drawings_and_a_program_its_failing_test(open_notebook, page):
    sheet = open_notebook("exercises/01_heat_equation.ipynb")
    sheet.cell("def wall(")
    drawing = page.locator(".jp-MarkdownCell", has_text="A wall of many layers").locator("img")
    expect(drawing).to_have_count(1)
    expect(drawing).not_to_have_js_property("naturalWidth", 0)

    trial = 'from heatlib.exercises import check\ncheck("L01-3", wall=lambda *data: (0, [1, 2]))'
    sheet.type_and_run(sheet.cell("def wall("), trial)
    cell = sheet.cell('check("L01-3", wall=lambda')
    expect(cell.locator(".jp-OutputArea li pre")).to_contain_text("# returned (0, [1, 2])")


class QuietHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture
def book(need):
    """The address of the built book, served on loopback."""
    need((BOOK / "index.html").exists(), "the book is not built: run make book")
    handler = functools.partial(QuietHandler, directory=BOOK)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


def test_every_page_of_the_book_renders_with_no_network(book, page):
    faults = []

    def fault(what):
        faults.append(f"{unquote(urlsplit(page.url).path)}: {what}")

    page.on("request", lambda r: r.url.startswith((book, "data:")) or fault(f"asks for {r.url}"))
    page.on("response", lambda response: response.status < 400 or fault(f"lacks {response.url}"))
    formulas = 0
    for path in sorted([*BOOK.glob("docs/**/*.html"), *BOOK.glob("notebooks/**/*.html")]):
        page.goto(book + path.relative_to(BOOK).as_posix())
        page.evaluate("window.MathJax?.startup?.promise")
        formulas += page.locator("mjx-container").count()
        # MathJax draws a command that it does not know in red.
        unread = ".math:not(:has(mjx-container)), [data-mjx-error], mjx-container [fill=red]"
        for formula in page.locator(unread).all():
            fault(f"cannot render {formula.get_attribute('data-mjx-error') or 'a formula'}")
        if page.locator(".cell_output", has_text="run this cell for the controls").count():
            fault("has a lab with no figure")
        if page.locator(".cell_output p", has_text="$").count():
            fault("shows the source of a formula in an output")
        if page.locator("article details:not(.hide) p", has_text="$").count():
            fault("shows the source of a formula in a fold")
        if page.locator(".tag_hide-input .cell_input:visible").count():
            fault("shows code that should be collapsed")
    assert faults == []
    assert formulas > 0


def test_the_book_can_be_searched(book, page):
    page.goto(book + "search.html?q=discriminant")
    expect(page.locator("#search-results a[href*='02_classification']").first).to_be_visible()
