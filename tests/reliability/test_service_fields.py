"""Values that pass down, Weibull lives and common-cause groups, in forms, sheets and the API."""

from math import gamma

import pytest
from django.urls import reverse

from calculations.schema.project_file import read_project
from calculations.services.field_data import adopt_rate
from calculations.services.snapshots import stored_document
from components.admin.pages import link_to
from components.models import Item, Part, Project
from components.schema.items import ItemSpec
from reliability.exchange.files import file_bytes, parse_file
from tests.support import ACTOR, close, document, form_values, import_document, item, refusal_of, unit

LIFE = {"weibull_shape": 2.0, "weibull_scale": 1e4}


@pytest.fixture
def project(db):
    import_document(
        document(
            item("<RACK>", "KSA", repair_time=4, self_evident=True),
            item("FAN", parent="<RACK>", part="WORN"),
            unit("PSU", "<RACK>", common_cause=0.1, common_cause_group="MAINS"),
            parts=[{"code": "WORN", **LIFE}],
            field_records=[{"code": "F", "part": "WORN", "unit_hours": 1e5, "failures": 1}],
        )
    )
    return Project.objects.get()


def form_page(client, code, **query):
    return client.get(link_to("components_item_change", Item.objects.get(code=code).pk, **query))


def groups_of(page):
    """By each field, whether its group is folded."""
    return {
        name: "collapse" in group["classes"]
        for _, group in page.context["adminform"].fieldsets
        for name in group["fields"]
    }


def test_a_no_overrides_an_ancestors_yes_everywhere(admin_client, api, project):
    def is_evident(name="p.json"):
        source = parse_file(name, file_bytes(name, stored_document(project)))
        return read_project(source.whole(), complete=False).hierarchy.nodes["PSU"].is_self_evident

    route = reverse("api:item-detail", args=["P", Item.objects.get(code="PSU").pk])
    assert (is_evident(), api.get(route).json()["self_evident"]) == (True, None)
    page = form_page(admin_client, "PSU")
    admin_client.post(page.request["PATH_INFO"], form_values(page) | {"self_evident": "false"})
    assert (is_evident(), is_evident("p.xlsx"), api.get(route).json()["self_evident"]) == (False, False, False)
    assert form_values(form_page(admin_client, "PSU"))["self_evident"] == "false"
    api.patch(route, {"self_evident": None}, format="json")
    assert is_evident()


def test_a_parent_is_offered_all_that_passes_down(admin_client, project):
    folded = groups_of(form_page(admin_client, "<RACK>"))
    assert {name for name, use in ItemSpec.uses().items() if use.passes_down} <= folded.keys()
    assert (folded["repair_time"], folded["duty_cycle"], "failure_rate" in folded) == (False, True, False)


def test_a_form_shows_where_a_value_comes_from(admin_client, project):
    page = form_page(admin_client, "FAN")
    for told in ("4, from &lt;RACK&gt;", "yes, from &lt;RACK&gt;", "2, from the part WORN"):
        assert f"In force: {told}." in page.text
    assert not groups_of(page)["weibull_shape"]
    new = admin_client.get(link_to("components_item_add", project=project.pk, kind="AKS", parent="<RACK>"))
    assert "In force: 4, from &lt;RACK&gt;." in new.text
    assert groups_of(new)["weibull_shape"]


@pytest.mark.parametrize(("kind", "is_told"), [("AKS", True), ("PKS", False)])
def test_a_test_interval_from_above_is_not_in_force_on_a_program(admin_client, project, kind, is_told):
    Item.objects.filter(code="<RACK>").update(test_interval=731)
    new = admin_client.get(link_to("components_item_add", project=project.pk, kind=kind, parent="<RACK>"))
    assert ("In force: 731," in new.text) is is_told


@pytest.mark.parametrize("name", ["duty_cycle", "threshold"])
def test_a_link_opens_any_field(admin_client, project, name):
    assert groups_of(form_page(admin_client, "PSU")).get(name, True)
    page = form_page(admin_client, "PSU", show=f"nothing,{name}")
    assert not groups_of(page)[name]
    assert "autofocus" in str(page.context["adminform"].form[name])


@pytest.mark.parametrize(
    ("stored", "changes", "expected"),
    [
        (LIFE, {"failure_rate": 1e-5}, {"failure_rate": 1e-5}),
        ({"mtbf": 1e5}, LIFE, LIFE),
        (LIFE, {"mtbf": ""}, LIFE | {"mtbf": ""}),
    ],
)
def test_a_rate_and_a_life_displace_each_other(stored, changes, expected):
    assert ItemSpec.patched(stored, changes) == expected


@pytest.mark.parametrize(
    ("own", "of_part", "rate"), [(LIFE, {"mtbf": 10}, 1 / (1e4 * gamma(1.5))), ({"failure_rate": 1e-6}, LIFE, 1e-6)]
)
def test_an_items_rate_or_life_wins_over_its_parts(own, of_part, rate):
    given = document(item("A", part="X", **own), parts=[{"code": "X", **of_part}])
    node = read_project(given, complete=True).hierarchy.nodes["A"]
    assert (node.failure_rate, bool(node.weibull)) == (close(rate), own is LIFE)


def test_what_if_tries_a_shape_with_the_parts_scale(admin_client, project):
    admin_client.post(link_to("try_item", project.pk, Item.objects.get(code="FAN").pk), {"weibull_shape": "3"})
    [fan] = (found for found in project.trials.get().after.snapshot.document()["items"] if found["code"] == "FAN")
    assert (fan["weibull_shape"], fan["weibull_scale"]) == (3, 1e4)


def test_an_observed_rate_does_not_replace_a_life(project):
    assert "would hide its wear" in str(refusal_of(adopt_rate, ACTOR, Part.objects.get(), upper_bound=False))
    assert LIFE.items() <= Part.objects.get().to_document().items()


def test_a_copy_stays_in_its_group_and_says_so(admin_client, project):
    address = link_to("copy", project.pk, Item.objects.get(code="<RACK>").pk)
    assert "with the original: MAINS" in admin_client.post(address, {"code": "R2", "parent": ""}, follow=True).text
    assert Item.objects.filter(common_cause_group="MAINS").count() == 2


@pytest.mark.parametrize(
    "header",
    [
        "duty",
        "κ",
        "shape parameter",
        "параметр формы",
        "время ожидания",
        "коэффициент использования",
        "β",
        "model year",
    ],
)
def test_a_doubtful_header_does_not_become_a_field_of_a_part(header):
    source = parse_file("p.csv", f"code,manufacturer,failure_rate,{header}\nX,Acme,1e-5,0.5\n".encode())
    assert source.document["parts"] == [{"code": "X", "manufacturer": "Acme", "failure_rate": 1e-5}]
    assert header in str(source.remarks[0].message)


def test_a_life_counts_in_its_parents_total():
    total = 1 / (1e4 * gamma(1.5)) + 1e-5
    text = (
        f"code,parent,failure_rate,Weibull shape,Weibull scale\nBOX,,{total:.3g},,\nFAN,BOX,,2,10000\nPSU,BOX,1e-5,,\n"
    )
    source = parse_file("p.csv", text.encode())
    with source.reporting():
        nodes = read_project(source.whole(), complete=True).hierarchy.nodes
    assert (nodes["FAN"].weibull, nodes["BOX"].item.failure_rate) == ((2, 1e4), None)
