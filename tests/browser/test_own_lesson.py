"""A lesson that a lecturer opens from a file."""

from playwright.sync_api import expect

from explorer import Problem, load, search
from explorer.page.lessons import course, load_lesson
from tests.browser.static import LESSON

BOWL = Problem(minimize="(x - 3/4)^2", subject_to="-2 <= x <= 2")


def open_lesson(page, path, text=LESSON):
    path.write_text(text, "utf-8")
    page.find(".lesson input[type=file]").set_input_files(path)
    page.expect_run(search(BOWL, 8))


def test_it_outlasts_reloads_until_it_is_removed(visit, server, tmp_path):
    page = visit("tab=lessons")
    open_lesson(page, tmp_path / "my.toml")
    page.click("Show answer")
    page.expect_run(whole := search(BOWL.replace(integer=True), 8))
    page.page.reload()
    expect(page.find(".lesson .reply")).to_contain_text("Yes, in block 4.")
    page.expect_run(whole)
    page.open(f"{server.url}app?lesson=my&step=1").expect_run(search(BOWL, 8))
    expect(page.find(".notice")).to_have_count(0)
    page.click("File")
    page.click("Remove this lesson")
    expect(page.find(".lesson option")).to_have_count(len(course()))
    page.open(f"{server.url}app?lesson=my")
    expect(page.find(".notice")).to_contain_text("no lesson “my” here. If you have its file")


def test_share_says_that_others_get_only_the_problem_and_they_do(visit, window, tmp_path):
    page = visit("tab=lessons")
    open_lesson(page, tmp_path / "my.toml")
    page.click("Share")
    expect(page.page.get_by_text("Your lesson is only in this browser")).to_be_visible()
    student = window(reduced_motion="reduce").open(page.field("Link").input_value())
    student.expect_run(search(BOWL, 8))
    expect(student.find(".notice")).to_have_count(0)


def test_a_built_in_lesson_is_saved_and_a_file_of_its_name_does_not_replace_it(visit, server, tmp_path):
    page = visit("lesson=integers")
    page.click("File")
    with page.page.expect_download() as download:
        page.click("Save as a file to start from")
    download.value.save_as(saved := tmp_path / download.value.suggested_filename)
    [integers] = [each for each in course() if each.name == "integers"]
    assert (load_lesson(saved).name, load_lesson(saved).steps) == ("my-integers", integers.steps)
    open_lesson(page, tmp_path / "4-integers.toml")
    assert page.query["lesson"] == "my-integers"
    page.open(f"{server.url}app?lesson=integers&answer=1")
    page.expect_run(search(load("rounding").replace(integer=True)))


def test_a_browser_that_cannot_keep_it_says_so(visit, tmp_path):
    page = visit("tab=lessons")
    page.page.evaluate("() => { Storage.prototype.setItem = () => { throw 0; }; }")
    open_lesson(page, tmp_path / "my.toml")
    expect(page.find(".notice")).to_contain_text("open its file again after a reload")
