"""The page as a user meets it: the command's own server, and a real browser."""

import http.client
import shutil
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

import bedmodel
from scripts.browser import browser, find_browser, served
from tests.support import CASES

expect.set_options(timeout=60_000)
TITLE = "<img src=x onerror=document.title='run'> & <b>co</b>"
TEXT = (CASES / "semifluidized.toml").read_text("utf-8").replace("Semifluidized 2 mm", TITLE)
GREYED = "filter", "grayscale(1)"


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    folder = tmp_path_factory.mktemp("explore")
    (folder / "mine.toml").write_text(TEXT, "utf-8", newline="\r\n")
    with served("mine.toml", folder=folder) as found:
        yield found
    assert [path.read_text("utf-8") for path in folder.iterdir()] == [TEXT]


@pytest.fixture(scope="module")
def chromium():
    if not find_browser():
        pytest.skip("no browser for the page's tests; install Chromium, or set BEDMODEL_BROWSER")
    with browser() as launched:
        yield launched


@pytest.fixture
def page(chromium, address):
    """The open page. It must ask nothing of any other address, and raise no error."""
    page, faults = chromium.new_page(), []
    page.set_default_timeout(60_000)
    page.on("pageerror", lambda error: faults.append(error))
    page.on(
        "request", lambda r: r.url.startswith((address, "data:", "blob:")) or faults.append(r.url)
    )
    page.goto(address)
    page.wait_for_selector("#picture svg")
    yield page
    assert faults == [] and page.locator(".shiny-output-error").count() == 0
    page.close()


def field(page, key):
    return page.locator(f"[id='{key}']")


def enter(page, key, text):
    field(page, key).fill(text)
    field(page, key).press("Enter")


def row(page, label):
    return page.locator("#numbers tr", has=page.get_by_text(label, exact=True)).locator("td").last


def outlet(name, values):
    return (
        f"{bedmodel.solve(bedmodel.load_example(name, values)).outlet_temperature - 273.15:.2f} °C"
    )


def fetched(page, button, folder):
    with page.expect_download() as waiting:
        page.click(f"#{button}")
    return shutil.copy(waiting.value.path(), folder / waiting.value.suggested_filename)


def test_the_flow_gives_the_outlet_of_solve_and_then_its_band(page, tmp_path):
    enter(page, "flow.velocity", "8 cm/s")
    wanted = outlet("semifluidized", {"flow.velocity": 0.08})
    expect(row(page, "outlet temperature")).to_contain_text(f"{wanted} (")
    expect(page.locator("#command")).to_contain_text("run mine.toml --set 'flow.velocity=8 cm/s'")
    stored = bedmodel.load_result(fetched(page, "result", tmp_path))
    assert f"{stored.outlet_temperature - 273.15:.2f} °C" == wanted and stored.bands


def test_the_keyboard_takes_the_bed_from_rest_to_the_restraint(page):
    expect(page.locator(".tick")).to_have_count(3)
    field(page, "flow.velocity").focus()
    page.keyboard.press("Tab")
    for presses, regime in (
        (["Home"], "packed"),
        (["PageUp"] * 4, "fluidized"),
        (["PageUp"] * 4, "semifluidized"),
    ):
        for key in presses:
            page.keyboard.press(key)
        expect(row(page, "regime")).to_have_text(regime)
    velocity = field(page, "flow.velocity").input_value()
    expect(row(page, "outlet temperature")).to_contain_text(
        outlet("semifluidized", {"flow.velocity": velocity})
    )
    expect(page.locator("#picture rect.packed")).to_have_count(1)
    enter(page, "bed.restraint_height", "")
    expect(row(page, "solids lost")).to_be_visible()


def test_a_bad_value_is_told_as_the_command_tells_it_and_can_be_mended(page, cli, tmp_path):
    (tmp_path / "mine.toml").write_text(TEXT, "utf-8")
    message = cli("run", "mine.toml", "--set", "tube.diameter=3 kg").err.removeprefix("error: ")
    enter(page, "tube.diameter", "3 kg")
    enter(page, "wall.temperature", "60 C")
    expect(field(page, "tube.diameter-fault")).to_have_text(message)
    expect(field(page, "wall.temperature-fault")).to_be_empty()
    expect(page.locator("#picture svg")).to_have_css(*GREYED)
    enter(page, "tube.diameter", "40 mm")
    wanted = outlet("semifluidized", {"tube.diameter": 0.04, "wall.temperature": "60 C"})
    expect(row(page, "outlet temperature")).to_contain_text(wanted)
    expect(page.locator(".stale, .fault:not(:empty)")).to_have_count(0)


def test_a_design_is_downloaded_and_run_reproduces_it(page, cli, tmp_path):
    page.get_by_role("tab", name="Design").click()
    enter(page, "design_duty", "20 kW")
    expect(page.locator("#design_answer")).to_contain_text("need no restraint")
    page.click("#example")
    expect(page.locator("#design_answer .answer")).to_contain_text("45.00 °C")
    run = cli("run", fetched(page, "design_case", tmp_path), "--json").json
    assert run["outlet_temperature"] == pytest.approx(318.15, abs=0.01)
    assert "Off design" in fetched(page, "design_datasheet", tmp_path).read_text("utf-8")
    for target, stale in (("50 C", 1), ("45 °C", 0)):
        page.fill("#design_outlet", target)
        expect(page.locator("#design_answer .stale")).to_have_count(stale)
    enter(page, "flow.inlet_temperature", "75 C")
    expect(page.locator("#design_answer .stale")).to_be_visible()
    page.click("#adopt")
    expect(row(page, "outlet temperature")).to_contain_text("45.00 °C")
    expect(field(page, "flow.inlet_temperature")).to_have_value("70 °C")
    expect(page.locator("#picked :checked")).to_have_text("shell-and-tube-cooler-design.toml")
    page.select_option("#picked", "shell-and-tube-cooler")
    expect(page.locator("#command")).to_contain_text("run shell-and-tube-cooler.toml")


def test_a_field_of_the_last_case_sets_nothing_in_the_next(page):
    page.evaluate("""() => {
        $("#picked").val("bundle").trigger("change");
        const field = document.getElementById("flow.inlet_temperature");
        field.value = "11 C";
        field.dispatchEvent(new Event("change", { bubbles: true }));
    }""")
    expect(row(page, "outlet temperature")).to_contain_text(f"{outlet('bundle', {})} (")
    enter(page, "tube.count", "50")
    expect(page.locator("#command")).to_contain_text("run bundle.toml --set tube.count=50")


def test_what_no_longer_follows_the_fields_is_greyed(page):
    field(page, "flow.velocity").fill("0.1 m/s")
    expect(page.locator("#numbers .answer")).to_have_css(*GREYED)
    page.keyboard.press("Enter")
    expect(page.locator("#command")).to_contain_text("0.1 m/s")
    expect(page.locator("#numbers .answer")).not_to_have_css(*GREYED)
    page.evaluate("Shiny.shinyapp.$socket.close()")
    expect(page.locator("#status")).to_contain_text("run the command again")
    expect(page.locator("#numbers .answer")).to_have_css(*GREYED)
    page.click("#case")
    expect(page.locator(".downloads .fault")).not_to_be_empty()


def test_the_verdict_and_the_packed_height_are_a_tab_away(page):
    case = bedmodel.load_example("semifluidized")
    page.get_by_role("tab", name="Linearity").click()
    expect(page.locator("#linearity_answer .answer")).to_have_text(
        bedmodel.linearity(case).headline
    )
    page.get_by_role("tab", name="Packed height").click()
    expect(page.locator("#semifluid_answer .answer")).to_contain_text("At R = 2 packing starts")
    expect(page.locator("#semifluid_answer img")).to_be_visible()


def test_a_transient_has_a_slider_for_time(page):
    page.select_option("#picked", "thermal-store")
    for key, words in (("Home", "time 0 s, outlet 20.00 °C"), ("End", "time 900 s")):
        expect(page.locator("#clock")).to_be_visible()
        page.press("#clock", key)
        expect(page.locator("#picture label")).to_contain_text(words)


def test_a_long_run_shows_its_progress_until_it_ends(page):
    page.get_by_role("tab", name="Text").click()
    store = (CASES / "thermal-store.toml").read_text("utf-8")
    page.fill("#text", f'{store.replace("15 min", "20 s")}\n[solver]\nengine = "fipy"\ncells = 10')
    page.evaluate("""() => new MutationObserver(() => (window.shown = true)).observe(
        document.querySelector("#running progress"), { attributes: true })""")
    page.click("#apply")
    page.get_by_role("tab", name="Bed").click()
    expect(page.locator("#picture label")).to_contain_text("time")
    assert page.evaluate("window.shown") and page.locator("#running").is_hidden()


def test_the_text_is_edited_and_is_only_ever_text(page):
    enter(page, "flow.velocity", "0.1 m/s")
    expect(page.locator("#command")).to_contain_text("0.1 m/s")
    page.get_by_role("tab", name="Text").click()
    expect(page.locator("#text")).not_to_have_value(TEXT)
    text = page.input_value("#text")
    assert 'velocity = "0.1 m/s"' in text and TITLE in text
    page.fill("#text", text.replace('"water"', f'"{TITLE}"'))
    page.click("#apply")
    expect(field(page, "-fault")).to_contain_text(TITLE)
    page.fill("#text", text.replace("70 °C", "60 °C"))
    page.click("#apply")
    page.get_by_role("tab", name="Bed").click()
    wanted = outlet("semifluidized", {"flow.velocity": 0.1, "wall.temperature": "60 C"})
    expect(row(page, "outlet temperature")).to_contain_text(wanted)
    assert page.title() == "bedmodel explore" and page.locator("img[src=x]").count() == 0


def test_a_phone_needs_no_scrolling_sideways_and_keeps_the_picture_in_sight(page):
    page.set_viewport_size({"width": 360, "height": 740})
    field(page, "tube.count").scroll_into_view_if_needed()
    expect(page.locator("#picture svg")).to_be_in_viewport(ratio=0.9)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_the_server_answers_its_own_page_alone(address, cli):
    host = urlsplit(address).netloc

    def status(method, path, **headers):
        connection = http.client.HTTPConnection(host, timeout=60)
        connection.request(method, path, headers=headers)
        with connection.getresponse() as response:
            return response.status

    assert host.startswith("127.0.0.1:") and status("GET", "/") == 200
    assert status("GET", "/", Host="rebound.example") == 403
    assert status("GET", "/", Origin="https://site.example") == status("POST", "/") == 403
    assert status("GET", "/mine.toml") == status("GET", "/lib/../mine.toml") == 404
    with pytest.raises(InvalidStatus, match="403"):
        connect(f"ws://{host}/websocket/", origin="https://site.example")
    done = cli("explore", "--port", host.split(":")[1])
    assert done.status == 2 and "already in use; choose another" in done.err
