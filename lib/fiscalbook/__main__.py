"""`python -m fiscalbook`."""

from fiscalbook.cli import main

raise SystemExit(main())
