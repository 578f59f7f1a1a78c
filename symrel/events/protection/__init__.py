"""Protected services: a fixed part, working sections, and backups set up beforehand."""
