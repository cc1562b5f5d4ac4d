"""What the rules read and move: orders, books, timers and risk counts."""
