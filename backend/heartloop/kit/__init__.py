"""Parts that belong to no one subject: errors, paging, field types, the clock."""
