"""The commands that need the database."""

import os
from argparse import ArgumentParser, Namespace

import django
from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command
from django.db import OperationalError

from surveys.errors import InputError


def demo(parser: ArgumentParser, argv: list[str]) -> None:
    _serve(parser, argv, with_demo=True)


def serve(parser: ArgumentParser, argv: list[str]) -> None:
    _serve(parser, argv, with_demo=False)


def _serve(parser: ArgumentParser, argv: list[str], with_demo: bool) -> None:
    parser.add_argument("--port", type=int, default=8000, metavar="N", help="default: 8000")
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on; default: this machine only")
    parser.add_argument("--no-worker", action="store_true", help="leave runs to workers started elsewhere")
    arguments = start_django(parser, argv)
    from valuation_site import accounts, server
    from valuation_site.demo import build_demo, demo_password

    listener = server.listen(arguments.host, arguments.port)
    migrate()
    address = server.address(listener)
    lines = [f"valuation-site is at {address}/", f"  Data:        {server.storage()}"]
    if with_demo:
        password = demo_password()
        build_demo()
        lines += [f"  Survey:      {address}/s/demo/", f"  Tariffs:     {address}/tariffs/"]
    else:
        password = accounts.first_password()
    lines.append(f"  Researchers: {address}/studies/")
    if password:
        lines += [f"  Username:    {accounts.FIRST_USER}", f"  Password:    {password}"]
    server.run(listener, "\n".join([*lines, "Press Ctrl+C to stop."]), with_worker=not arguments.no_worker)


def worker(parser: ArgumentParser, argv: list[str]) -> None:
    parser.add_argument("--with-parent", action="store_true", help="stop when standard input closes")
    arguments = start_django(parser, argv)
    from valuation_site import server

    server.work(arguments.with_parent)


def user(parser: ArgumentParser, argv: list[str]) -> None:
    parser.add_argument("name")
    arguments = start_django(parser, argv)
    from valuation_site import accounts

    migrate()
    print(f"Username: {arguments.name}\nPassword: {accounts.issue_password(arguments.name)}")


def start_django(parser: ArgumentParser, argv: list[str]) -> Namespace:
    parser.add_argument("--data-dir", metavar="D", help="default: $VALUATION_DATA_DIR, else ./valuation-data")
    arguments = parser.parse_args(argv)
    if arguments.data_dir:
        os.environ["VALUATION_DATA_DIR"] = arguments.data_dir
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "valuation_site.settings")
    try:
        django.setup()
    except ImproperlyConfigured as error:
        raise InputError(str(error)) from None
    return arguments


def migrate() -> None:
    try:
        call_command("migrate", verbosity=0, interactive=False)
    except OperationalError as error:
        raise InputError(f"Can't open the database. Check DATABASE_URL and that it is running.\n{error}") from None
