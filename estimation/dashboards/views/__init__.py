"""The pages under a study's Analyses tab."""
