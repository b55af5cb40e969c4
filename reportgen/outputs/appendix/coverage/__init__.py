"""Each method's coverage in trials like this one."""
