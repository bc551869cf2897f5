"""The catalogue of lessons, their questions and the students' answers. The lessons' text is in notebooks/."""
