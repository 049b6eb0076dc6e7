"""The wiring to the database: its schema, backups, the audit file and users."""
