"""A Django project of the contributed apps. Takes the server's port, then a management command or `exercise`."""
import sys

import django
from django.conf import settings
from django.core.management import call_command

port, command, *arguments = sys.argv[1:]
database = {"HOST": "127.0.0.1", "PORT": port, "USER": "app", "PASSWORD": "secret", "NAME": "app"}
settings.configure(
    DATABASES={"default": {"ENGINE": "django.db.backends.mysql", "OPTIONS": {"charset": "utf8mb4"}, **database}},
    INSTALLED_APPS=[f"django.contrib.{app}" for app in "auth contenttypes sessions sites flatpages redirects".split()],
    DEFAULT_AUTO_FIELD="django.db.models.AutoField",
    SECRET_KEY="test",
    USE_TZ=True,
)
django.setup()


def exercise():
    from django.contrib.auth.models import Group, User
    from django.db import IntegrityError, transaction
    from django.db.models import Count
    from django.db.models.functions import TruncYear

    with transaction.atomic():
        user = User.objects.create(username="Zoë 🦊", date_joined="2024-02-29T12:00:00Z")
        user.groups.add(Group.objects.create(name="editors"))
        try:
            with transaction.atomic():
                Group.objects.create(name="undone")
                Group.objects.create(name="editors")
        except IntegrityError:
            pass
    users = User.objects.filter(username__icontains="ZOË", username__regex="^Z")
    found = users.annotate(teams=Count("groups"), year=TruncYear("date_joined")).get()
    print(found.username, found.teams, found.year.date(), Group.objects.count())


if command == "exercise":
    exercise()
else:
    call_command(command, *arguments)
