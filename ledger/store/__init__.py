"""The event store: eventsourcing over SQLAlchemy, on SQLite or PostgreSQL."""
