"""The time trade-off iteration, its transforms, and the questionnaire."""
