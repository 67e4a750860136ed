#!/usr/bin/env python
"""The same as the `valuation` command, which passes what it doesn't know on to Django."""

from valuation_site.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
