"""Tables, figures and listings for the study report, each of them a file of its own."""
