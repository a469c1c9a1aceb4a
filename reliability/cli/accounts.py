"""The first administrator, passwords and tokens from the command line."""

import secrets
from datetime import timedelta

import click
from axes.utils import reset
from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.utils import timezone

from reliability.accounts.models import Token, catalogue_permission
from reliability.cli.database import setup_lock

FIRST_ADMINISTRATOR = "admin"


def first_password() -> str | None:
    """The password of the first administrator, if they had none until now."""
    administrator = _first_administrator()
    if administrator and not administrator.has_usable_password():
        return new_password(administrator.username)
    return None


def new_password(username: str) -> str:
    user, password = _user(username), secrets.token_urlsafe(12)
    user.set_password(password)
    user.save(update_fields=["password"])
    reset(username=username)
    return password


def save_user(username: str, admin: bool | None, catalogue: bool | None, active: bool | None) -> str | None:
    """What is None stays as it is. Returns the password of a new user."""
    _first_administrator()
    user, password = User.objects.filter(username=username).first(), None
    if user is None:
        names = User.objects.values_list("username", flat=True)
        if twin := next((name for name in names if name.casefold() == username.casefold()), None):
            raise click.UsageError(f"There is a user “{twin}” already.")
        if active is not None or False in (admin, catalogue):
            raise click.UsageError(f"There is no user “{username}”.")
        user, password = User(username=username), secrets.token_urlsafe(12)
        user.set_password(password)
    user.is_superuser = user.is_superuser if admin is None else admin
    user.is_active = user.is_active if active is None else active
    try:
        user.full_clean()
    except ValidationError as error:
        raise click.UsageError(" ".join(error.messages)) from None
    user.save()
    if catalogue is not None:
        (user.user_permissions.add if catalogue else user.user_permissions.remove)(catalogue_permission())
    return password


def new_token(username: str, name: str, days: int | None, *, read_only: bool) -> str:
    expires_at = timezone.now() + timedelta(days=days) if days else None
    return Token(user=_user(username), name=name[:200], expires_at=expires_at, read_only=read_only).issue()


def _first_administrator() -> User | None:
    with setup_lock():
        if not User.objects.exists():
            User.objects.create_superuser(FIRST_ADMINISTRATOR, None, None)
    return User.objects.filter(username=FIRST_ADMINISTRATOR, is_superuser=True, last_login=None).first()


def _user(username: str) -> User:
    _first_administrator()
    user = User.objects.filter(username=username, is_active=True).first()
    if user is None:
        raise click.UsageError(
            f"There is no active user “{username}”. The first administrator is {FIRST_ADMINISTRATOR}."
        )
    return user
