"""The timetables that admins upload for a catalogue or a degree, one for each term."""
