"""What users store and share: links, saved runs, population files and exports."""
