"""From a doubtful verdict, by one click, to the field that settles it."""

import json

from playwright.sync_api import expect

from tests.support import doubtful_system


def test_one_click_leads_to_the_field_and_the_verdict_becomes_firm(visitor, installation):
    page = visitor.page
    (installation.home / "post.json").write_text(json.dumps(doubtful_system()), "utf-8")
    installation.output("import", "post.json")
    page.reload()
    page.locator("table.results a").first.click()
    visitor.calculate("met, unless…")
    visitor.sees("Servers <b>", ".doubts")

    visitor.follow("for the whole project")
    expect(page.locator("#id_common_cause")).to_be_focused()
    page.keyboard.type(visitor.number("0.5 %"))
    visitor.save()
    visitor.calculate("met")
    expect(page.locator(".doubts, .doubtful, .first-doubt")).to_have_count(0)
