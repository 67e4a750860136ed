"""The arguments that name an instrument and files of answers."""

from argparse import ArgumentParser, Namespace

from surveys.instruments import builtin_names
from surveys.tables.answers import Answers, read_answers
from surveys.tables.layouts import LAYOUTS


def add_answer_files(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("answers")
    group.add_argument("--instrument", metavar="NAME|FILE", help=f"a file, or one of {', '.join(builtin_names())}")
    for name, layout in LAYOUTS.items():
        group.add_argument(f"--{name}", metavar="FILE", help=f"{layout.label.lower()}: {','.join(layout.required)}")


def read_answer_files(arguments: Namespace) -> Answers:
    return read_answers(arguments.instrument, **{name: getattr(arguments, name) for name in LAYOUTS})
