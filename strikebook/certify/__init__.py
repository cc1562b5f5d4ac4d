"""`strikebook certify`: plays the exchange's side of a checklist, and grades the member's."""
