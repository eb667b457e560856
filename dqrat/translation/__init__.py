"""From one proof format to another. Nothing here is trusted: a checker judges what it writes."""
