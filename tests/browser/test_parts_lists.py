"""From parts lists as an engineer keeps them to a verdict, with no edit to the files."""

from playwright.sync_api import expect

from tests.reliability.test_placing import LISTS


def preview(visitor, name):
    visitor.page.locator("#id_file").set_input_files(LISTS / name)
    visitor.page.locator("input.default").click()


def accept(visitor):
    visitor.press("Accept and import")
    visitor.follow("Open the project")


def test_three_boards_get_a_verdict_and_a_revised_board_turns_it(visitor):
    page = visitor.page
    visitor.follow("Import a file")
    preview(visitor, "three-boards.xlsx")
    visitor.sees(visitor.number("5.242·10⁻⁶"), "#rates")
    accept(visitor)

    # 1 / 5.242e-6 is 190 767 h, and with the revised power board 1 / 5.5966e-6 is 178 680 h.
    visitor.follow("SYSTEM", within=".tree")
    visitor.follow("New requirement")
    page.locator("#id_indicator").select_option("mtbf")
    visitor.fill(min="185000")
    visitor.save()
    visitor.follow("Structure")
    visitor.calculate("met")

    visitor.follow("Import under %(code)s", code="Плата питания")
    page.locator("#id_replace").check()
    preview(visitor, "board-a1-revised.xlsx")
    visitor.sees(visitor.number("1.2636·10⁻⁶"), "#rates")
    expect(page.locator("#removals tbody th[scope=row]")).to_contain_text(["R1-R10", "R11"])
    assert page.locator("#removals").bounding_box()["y"] < page.locator("[name=accept]").bounding_box()["y"]
    accept(visitor)
    visitor.calculate("unmet")
