"""Records, each a letter and the numbers before a 0, and their text and binary forms."""
