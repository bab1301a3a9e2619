"""`python -m course_utils` is the `nlp-workbook` command."""

import sys

from .cli import main

sys.exit(main())
