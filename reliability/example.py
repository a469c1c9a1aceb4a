"""The invented example project."""

from importlib.resources import files

from components.access import visible_projects
from components.models import Project
from components.services.editing import Actor
from reliability.exchange.files import parse_file
from reliability.exchange.importing import import_project


def load_example(actor: Actor) -> Project:
    """One that is there already keeps its user's edits."""
    source = parse_file("demo.yaml", files("reliability").joinpath("demo.yaml").read_bytes())
    code = source.heading()["code"]
    if not visible_projects(actor.user).filter(code=code).exists():
        import_project(actor, source)
    return Project.objects.get(code=code)
