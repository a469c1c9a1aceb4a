"""Text that users see and extraction would miss. Nothing imports this: it is only read for its strings."""

from django.utils.translation import gettext_noop

# Django REST framework has no Russian for these.
gettext_noop("Invalid input.")
gettext_noop("Must be a valid boolean.")
gettext_noop("Not a valid string.")
gettext_noop("Surrogate characters are not allowed: U+{code_point:X}.")
