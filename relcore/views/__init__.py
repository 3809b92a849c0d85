"""What a study and its results look like on a page, in a report and in a terminal."""
