from django.core.files.uploadedfile import SimpleUploadedFile

from calculations.runs.execution import work_once
from components.models import Change, Item, Project
from components.services.items import ItemStore
from tests.support import ACTOR, DEMO

ITEMS = "/admin/components/item/"


def form_values(response):
    form = response.context["adminform"].form
    values = {}
    for field in form:
        if columns := getattr(field.field.widget, "columns", None):
            values |= {f"{field.html_name}.{name}": [row[name] for row in field.value() or []] for name in columns}
        elif field.value() not in (None, False):
            values[field.html_name] = field.value()
    return values


def test_an_item_is_entered_with_units(admin_client, project):
    fields = {
        "project": project.pk,
        "code": "X",
        "kind": "AKS",
        "parent": "POST",
        "failure_rate": "120 FIT",
        "repair_time": "30 мин",
        "S4": "p42",
    }
    assert admin_client.post(ITEMS + "add/", fields).status_code == 302
    stored = Item.objects.get(code="X")
    assert (stored.failure_rate, stored.repair_time, stored.s4) == (1.2e-7, 0.5, "p42")
    assert (Change.objects.first().user, Change.objects.first().channel) == ("admin", "admin")


def test_faults_stand_beside_their_fields(admin_client, project):
    fields = {"project": project.pk, "code": "X", "kind": "ASU", "parent": "POST", "mtbf": "soon"}
    assert set(admin_client.post(ITEMS + "add/", fields).context["adminform"].form.errors) == {"parent", "mtbf"}
    assert not Item.objects.filter(code="X").exists()


def test_saving_any_form_untouched_changes_nothing(admin_client, demo):
    for records in (demo.items.all(), demo.parts(), demo.requirements.all(), [demo], *zip(demo.studies.all())):
        for record in list(records)[::4]:
            page = f"/admin/{record._meta.app_label}/{record._meta.model_name}/{record.pk}/change/"
            assert admin_client.post(page, form_values(admin_client.get(page))).status_code == 302
    assert Project.objects.get().revision == demo.revision


def test_one_editor_does_not_overwrite_another(admin_client, project):
    lan = Item.objects.get(code="LAN")
    opened = form_values(admin_client.get(f"{ITEMS}{lan.pk}/change/"))
    ItemStore().update(ACTOR, lan, {"repair_time": 7}, partial=True)
    assert "someone else has changed" in admin_client.post(f"{ITEMS}{lan.pk}/change/", opened | {"name": "Mine"}).text
    assert Item.objects.get(code="LAN").repair_time == 7


def test_deleting_a_needed_item_names_who_needs_it(admin_client, project):
    response = admin_client.post(f"{ITEMS}{Item.objects.get(code='A').pk}/delete/", {"post": "yes"})
    assert "needed by item POST" in response.text
    admin_client.post(f"{ITEMS}{Item.objects.get(code='LAN').pk}/delete/", {"post": "yes"})
    assert set(Item.objects.values_list("code", flat=True)) == {"POST", "A", "B"}


def test_import_calculate_and_read_the_verdicts(admin_client):
    stage = admin_client.post(
        "/admin/reliability/upload/add/", {"file": SimpleUploadedFile("demo.yaml", DEMO.read_bytes())}
    ).url
    admin_client.post(stage, {"accept": "yes"})
    action = {"action": "calculate", "_selected_action": Project.objects.get().pk}
    results = admin_client.post("/admin/components/project/", action).url
    while work_once():
        pass
    page = admin_client.get(results).text
    assert "✗ unmet" in page
    assert "DC-STORE-DISK" in page


def test_a_chain_is_entered_in_tables(admin_client, project):
    page = "/admin/calculations/study/add/?method=markov"
    fields = {
        "project": project.pk,
        "code": "M",
        "parameters.states.name": ["ok", "down", ""],
        "parameters.states.class": ["up", "safe", ""],
        "parameters.transitions.from": ["ok"],
        "parameters.transitions.to": ["dwn"],
        "parameters.transitions.rate": ["@LAN"],
    }
    assert "1.to: there is no state “dwn”" in admin_client.post(page, fields).text
    admin_client.post(page, fields | {"parameters.transitions.to": ["down"]})
    assert project.studies.get().to_document()["parameters"]["transitions"] == [
        {"from": "ok", "to": "down", "rate": {"item": "LAN"}}
    ]
