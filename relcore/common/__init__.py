"""Private helpers that several packages share. Nothing here knows of a kind of study."""
