"""The search for evidence. Nothing here is trusted: `formal.checkers` checks all that it finds."""
