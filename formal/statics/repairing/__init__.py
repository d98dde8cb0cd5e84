"""The search for a small change that makes a level stand. What it proposes is proved and simulated."""
