"""How work is started, followed, timed, stopped and spread over cores."""
