"""Plants that are not the project's own, closed round its public library."""
