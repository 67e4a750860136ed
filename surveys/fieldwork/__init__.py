"""The respondent's side: entry, allocation, tasks, exits."""
