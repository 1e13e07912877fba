"""What the readers kept of their own, before `io.text` said for all which cells hold no value."""

NO_VALUE = ("", "n/a", "nan", "na", "null")
