"""Plain frozen data: problems, results, the search trace and errors."""
