"""Stored results in; tables, figures and prose out, in a form that every writer takes."""
