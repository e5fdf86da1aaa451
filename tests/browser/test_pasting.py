from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from explorer import Problem, load, search

WHOLE = """Minimise C = 120x + 250y
subject to 2x + y ≥ 40 (protein)
           x + 3y ≥ 45 (fibre)
           x, y ≥ 0 and integer."""
HOURS = [("maximize", "4a + 3b"), ("subject_to", "2a + b <= 6 hours"), ("subject_to", "0 <= a, b <= 4")]


@pytest.fixture
def editor(visit):
    page = visit("preset=islands", permissions=["clipboard-read", "clipboard-write"])
    page.click("Edit")
    return page


def paste(page, field, text, over=False):
    page.page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.field(field).focus()
    page.press("ControlOrMeta+a" if over else "ControlOrMeta+End", "ControlOrMeta+v")


def drop(page, *files):
    script = """files => {
        const transfer = new DataTransfer();
        for (const [name, text] of files) transfer.items.add(new File([text], name));
        return transfer;
    }"""
    transfer = {"dataTransfer": page.page.evaluate_handle(script, list(files))}
    page.find(".picture .stage").dispatch_event("dragenter", transfer)
    expect(page.find(".drop-hint")).to_be_visible()
    page.find(".picture .stage").dispatch_event("drop", transfer)
    expect(page.find(".drop-hint")).to_be_hidden()


@pytest.mark.parametrize("field", ["Objective", "Constraints", "Variables"])
def test_a_paste_into_any_field_fills_them_all_and_can_be_undone(editor, field):
    paste(editor, field, WHOLE)
    expect(editor.field("Objective")).to_have_value("C = 120x + 250y")
    expect(editor.field("Constraints")).to_have_value("protein: 2x + y ≥ 40\nfibre: x + 3y ≥ 45\nx, y ≥ 0")
    expect(editor.field("Variables")).to_have_value("")
    expect(editor.field("Maximise or minimise")).to_have_value("minimize")
    editor.expect_run(search(Problem.parse(WHOLE)))
    assert editor.query["integer"] == "1"
    editor.click("Undo") if field == "Objective" else editor.press("ControlOrMeta+z")
    expect(editor.field("Objective")).to_have_value(load("islands").maximize)
    editor.expect_run(search(load("islands")))
    expect(editor.button("Undo")).to_be_hidden()


def test_undo_brings_back_text_that_could_not_be_read(editor):
    editor.field("Objective").fill("1/2x")
    paste(editor, "Constraints", WHOLE)
    editor.click("Undo")
    expect(editor.field("Objective")).to_have_value("1/2x")


def test_part_of_a_problem_stays_in_its_field(editor):
    paste(editor, "Objective", "min(x, y)", over=True)
    expect(editor.find(".editor .formula").first).to_contain_text("min")
    assert editor.query["maximize"] == "min(x, y)"
    expect(editor.field("Constraints")).to_have_value("\n".join(load("islands").subject_to))
    paste(editor, "Constraints", "max(|x|, |y|) <= 1", over=True)
    editor.expect_run(search(Problem(maximize="min(x, y)", subject_to="max(|x|, |y|) <= 1")))
    expect(editor.button("Undo")).to_be_hidden()


def test_a_statement_that_cannot_be_read_stays_with_its_own_error(editor):
    text = "var x >= 0;\nmaximize profit: 3*x;\nsubject to c: x <= 4;"
    paste(editor, "Constraints", text, over=True)
    expect(editor.find("[aria-label=Constraints] + .fault")).to_contain_text("AMPL")
    expect(editor.field("Constraints")).to_have_value(text)


def test_a_warning_stands_beside_its_field_and_one_click_fixes_it(editor):
    paste(editor, "Constraints", "max 6x − x2 s.t. 0 <= x <= 5")
    expect(editor.find("[aria-label=Objective] ~ .warnings")).to_contain_text("'x2' was taken as a variable")
    editor.click("Type x^2")
    expect(editor.field("Objective")).to_have_value("6x − x^2")
    editor.expect_run(search(Problem(maximize="6x − x^2", subject_to="0 <= x <= 5")))
    expect(editor.find(".warnings p")).to_have_count(0)
    editor.click("Undo")
    expect(editor.field("Objective")).to_have_value("6x − x2")


def test_a_link_shows_its_warning_and_the_fix(visit):
    page = visit(urlencode(HOURS))
    expect(page.find(".notice")).to_contain_text("'hours' was taken as a variable")
    page.click("Delete hours")
    page.expect_run(search(Problem(maximize="4a + 3b", subject_to=["2a + b <= 6", "0 <= a, b <= 4"])))
    expect(page.find(".notice")).to_have_count(0)


def test_the_missing_signs_are_offered_and_never_assumed(editor):
    paste(editor, "Objective", "min 2x + 3y s.t. x + y >= 4")
    expect(editor.field("Constraints")).to_have_value("x + y >= 4")
    editor.click("Add x, y >= 0")
    expect(editor.field("Constraints")).to_have_value("x + y >= 4\nx, y >= 0")
    editor.expect_run(search(Problem.parse("min 2x + 3y s.t. x + y >= 4, x, y >= 0")))


def test_a_model_file_is_uploaded_or_dropped(editor, tmp_path):
    (path := tmp_path / "FARM.LP").write_text("Maximize\n 3 e + 2 x[1]\nSubject To\n e + 2 x[1] < 4\nEnd\n")
    editor.find(".editor input[type=file]").set_input_files(path)
    expect(editor.field("Variables")).to_have_value("e, x[1]")
    editor.expect_run(search(load(path)))
    editor.open(editor.page.url).expect_run(search(load(path)))
    drop(editor, ["diet.txt", WHOLE])
    editor.expect_run(search(Problem.parse(WHOLE)))
    drop(editor, ["sets.lp", "max: x;\nx <= 4;\nsec x;"])
    expect(editor.find(".notice")).to_contain_text("Semi-continuous")
    drop(editor, ["a.txt", WHOLE], ["b.txt", WHOLE])
    expect(editor.find(".notice")).to_contain_text("one file at a time")


def test_the_result_says_what_was_left_out_and_one_click_switches_the_sense(editor):
    paste(editor, "Objective", "Find the maximum and minimum of x + 2y on the shaded unit square")
    expect(editor.page.get_by_role("status", name="Result")).to_contain_text("leaves out “on the shaded”")
    editor.click("Find the minimum")
    expect(editor.field("Maximise or minimise")).to_have_value("minimize")
    expect(editor.field("Constraints")).to_have_value("0 <= x, y <= 1\n# left out: on the shaded")
    editor.click("It does not matter")
    expect(editor.page.get_by_role("status", name="Result")).not_to_contain_text("leaves out")
