"""What each kind of study shows: its drawing, its charts, and its place on the pages and in the report.

Each kind has a module or a package here that is named after it, and that holds a `VIEW`. `common/` has what they are
made of, and `display` turns results into text.
"""
