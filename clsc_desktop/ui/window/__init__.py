"""The frame around the pages: menus, file commands, the status bar, problems and help."""
