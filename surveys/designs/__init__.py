"""Which states and pairs each respondent is shown."""
