"""Which layout a table has."""

from fairfill.formats.draft import Draft
from fairfill.formats.layouts.choices import choice_columns, read_choices
from fairfill.formats.layouts.long import long_columns, read_long
from fairfill.formats.layouts.wide import Wide
from fairfill.formats.roles.frame import Frame


def read_table(frame: Frame, draft: Draft) -> None:
    frame.take_titles(draft)
    if draft.options.layout is None and (places := choice_columns(frame)):
        read_choices(frame, draft, places)
    elif columns := long_columns(frame, draft):
        read_long(frame, draft, *columns)
    else:
        Wide(frame, draft).read()
