"""Who read or changed which patient. The database refuses to alter an entry."""
