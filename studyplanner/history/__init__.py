"""Past students' results: uploaded logs, what mining finds in them, and the advice that admins publish."""
