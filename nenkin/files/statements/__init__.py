"""Statements as funds publish them: from the printed lines to a closing."""
