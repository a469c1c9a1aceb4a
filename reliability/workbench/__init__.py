"""The pages in which an engineer works on a project, inside the admin's frame."""
