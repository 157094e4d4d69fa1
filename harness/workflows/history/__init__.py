"""A campaign over the commits of a project: each checked out, timed, judged and compared."""
