"""The pictures and the page, in a real Chromium."""

import http.client
import json
import shutil
import threading

import pytest
from playwright.sync_api import expect, sync_playwright
from spacy import displacy

import spacy_hybrid_dep
from spacy_hybrid_dep import render
from spacy_hybrid_dep.display.server import LARGEST_REQUEST, Server

TEXT = "قدم الطالب كتابه للمعلم. وعاد إلى البيت."
MARKUP = "كتب <img src=x onerror=alert(1)> و</text><script>alert(2)</script> &amp; هنا."
ROTATIONS = """labels => labels.flatMap(label => Array.from(
    {length: label.getNumberOfChars()}, (_, i) => Math.round(label.getRotationOfChar(i)) % 360))"""


@pytest.fixture(scope="module")
def browser():
    found = filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
    if not (path := next(found, None)):
        pytest.skip("needs Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def page(browser):
    page = browser.new_page(viewport={"width": 900, "height": 700})
    page.set_default_timeout(30_000)
    problems = []
    page.on("dialog", lambda dialog: (problems.append(dialog.message), dialog.dismiss()))
    page.on("pageerror", problems.append)
    yield page
    page.close()
    assert problems == []


@pytest.fixture(scope="module")
def server():
    with Server(spacy_hybrid_dep.load(), 0) as server:
        threading.Thread(target=server.serve_forever).start()
        yield server
        server.shutdown()


def test_labels_are_upright_and_words_run_from_the_right(nlp, page):
    page.set_content(render(nlp(TEXT), page=True))
    assert page.locator("figure").count() == 2
    assert set(page.eval_on_selector_all("textPath", ROTATIONS)) == {0}
    words = page.locator("figure").first.locator(".displacy-word").all()
    lefts = [word.bounding_box()["x"] for word in words]
    assert len(lefts) == 7
    assert lefts == sorted(lefts, reverse=True)


def test_clitics_are_joined_parts_of_their_word(nlp, page):
    page.set_content(render(nlp(TEXT)))
    assert page.locator(".hybrid-dep-written").all_text_contents() == ["كتابه", "للمعلم", "وعاد"]
    assert page.locator(".displacy-word").all_text_contents()[2:4] == ["كتاب\u200d", "\u200dه"]
    hover = page.locator("g > title").nth(1).text_content()
    assert "Case=Nom" in hover
    assert "gloss: student" in hover


def test_a_long_sentence_scrolls_from_its_start(nlp, page):
    page.set_content(render(nlp("وصل الوفد إلى المدينة، " * 8), page=True, phrases=True))
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert page.eval_on_selector(
        ".hybrid-dep-scroll", "box => box.scrollWidth > 2 * box.clientWidth"
    )
    expect(page.locator(".displacy-word").first).to_be_in_viewport()
    assert page.locator(".hybrid-dep-phrase").count() > 8


def test_markup_stays_text(nlp, page):
    doc = nlp(MARKUP)
    doc[0].lemma_ = doc[1].dep_ = doc.spans["phrases"][0].text + "<script>alert(3)</script>"
    doc[2].dep_ = "</textPath><img src=x onerror=alert(4)>"
    page.set_content(render(doc, page=True, phrases=True))
    assert page.locator("script, img").count() == 0
    assert page.locator("figcaption").text_content() == MARKUP
    assert doc[2].dep_ in page.locator("textPath").all_text_contents()


def test_stock_displacy_and_notebooks(nlp, capsys):
    doc = nlp(TEXT)
    assert "nsubj" in displacy.render(doc, jupyter=False)
    assert render(doc, jupyter=True) is None
    assert "HTML object" in capsys.readouterr().out
    assert render(nlp(" ")) == ""


def test_the_page(server, page):
    page.goto(f"http://127.0.0.1:{server.server_port}/")
    page.fill("#text", "وصل الوزير الجديد.")
    expect(page.locator("figcaption")).to_have_text("وصل الوزير الجديد.", timeout=30_000)
    grammar_part = page.locator("#why tr", has=page.get_by_text("grammar", exact=True)).locator(
        "td"
    )

    page.locator("textPath", has_text="nsubj").click()
    expect(page.locator("#why")).to_contain_text("subject_after_verb")
    expect(grammar_part).not_to_contain_text("+0.000")

    page.locator("#weight").fill("0")
    expect(page.locator("#why")).to_be_hidden()
    page.locator("textPath", has_text="nsubj").click()
    expect(grammar_part).to_contain_text("+0.000")

    page.fill("#text", MARKUP)
    expect(page.locator("figcaption")).to_have_text(MARKUP)
    assert page.locator("main script, main img").count() == 0
    page.fill("#text", "ب" * LARGEST_REQUEST)
    expect(page.locator("#status")).to_contain_text("the request is over")


@pytest.mark.parametrize(
    ("body", "headers", "status"),
    [
        (json.dumps({"text": "وصل", "weight": 1}), {}, 200),
        (json.dumps({"text": "وصل", "weight": 1}), {"Host": "example.org"}, 403),
        (json.dumps({"text": "وصل", "weight": 1}), {"Content-Type": "text/plain"}, 415),
        (json.dumps({"text": "a" * LARGEST_REQUEST}), {}, 413),
        (json.dumps({"text": "وصل", "weight": -1}), {}, 400),
        (json.dumps({"text": "\ud800", "weight": 1}), {}, 400),
        ("[" * 20_000, {}, 400),
    ],
    ids=range(7),
)
def test_requests_are_checked(server, body, headers, status):
    assert server.server_address[0] == "127.0.0.1"
    connection = http.client.HTTPConnection(*server.server_address)
    connection.request("POST", "/parse", body, {"Content-Type": "application/json"} | headers)
    assert connection.getresponse().status == status
